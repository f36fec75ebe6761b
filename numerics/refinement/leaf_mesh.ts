// The conforming mesh that a hierarchy stands for.
import type { Mesh } from "../mesh/mesh.ts";
import { cutOf, type Hierarchy, lowestImages, patternPoints } from "./hierarchy.ts";
import { PATTERNS } from "./patterns.ts";

/** The vertices of the leaves. */
export function leafCells({ dimension: d, tiers, leafCount }: Hierarchy): Int32Array {
  const leaves = new Int32Array(leafCount * (d + 1)), { byTags, edges } = PATTERNS[d];
  const points = new Int32Array(d + 1 + edges.length);
  for (const tier of tiers) {
    const { cells, cuts, firstChild, firstLeaf } = tier;
    for (let cell = 0; cell < cuts.length; cell++) {
      if (firstChild[cell] >= 0) continue;
      const pattern = byTags[cuts[cell]], to = firstLeaf[cell] * (d + 1);
      if (cuts[cell]) patternPoints(tier, d, cells, cell * (d + 1), cuts[cell], points);
      for (let k = 0; k < pattern.length; k++) {
        leaves[to + k] = cuts[cell] ? points[pattern[k]] : cells[cell * (d + 1) + k];
      }
    }
  }
  return leaves;
}

/** How many times each leaf's base cell has been halved. A transition cell counts by its volume. */
export function leafLevels({ dimension, tiers, leafCount: count }: Hierarchy): Float32Array {
  const levels = new Float32Array(count);
  for (const { level, firstChild, firstLeaf, leafCount } of tiers) {
    for (let cell = 0; cell < firstChild.length; cell++) {
      if (firstChild[cell] >= 0) continue;
      const pieces = leafCount[cell], own = level + (31 - Math.clz32(pieces)) / dimension;
      for (let k = 0; k < pieces; k++) levels[firstLeaf[cell] + k] = own;
    }
  }
  return levels;
}

function refinedFacets({ dimension: d, tiers }: Hierarchy, roots: Int32Array, facets: Int32Array): Int32Array {
  const { byTags, edges } = PATTERNS[d - 1], points = new Int32Array(d + edges.length), finished: number[] = [];
  for (const tier of tiers) {
    const joined = facets.map((vertex) => roots[vertex]), finer: number[] = [];
    for (let at = 0; at < facets.length; at += d) {
      const cut = cutOf(tier.tags, joined, at, d);
      patternPoints(tier, d - 1, facets, at, cut, points);
      for (const point of byTags[cut]) (cut === byTags.length - 1 ? finer : finished).push(points[point]);
    }
    facets = Int32Array.from(finer);
  }
  return Int32Array.from([...finished, ...facets]);
}

/** The leaves as a mesh, in their own order. Checkpoints rely on its numbering, which must never change. */
export function leafMesh(hierarchy: Hierarchy): Mesh {
  const { dimension, vertices, seams, base } = hierarchy, roots = lowestImages(seams, vertices.length / dimension);
  return {
    dimension,
    vertices,
    cells: leafCells(hierarchy),
    boundaries: base.boundaries.map((group) => ({ ...group, facets: refinedFacets(hierarchy, roots, group.facets) })),
    periodic: seams.map((images) => Int32Array.from([...images].flat())),
  };
}
