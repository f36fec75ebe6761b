// The conforming mesh that a hierarchy stands for.
import { integersBetween, positionsIn, renumberInPlace, selectRows } from "../linalg/tables.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { boundsOf } from "../mesh/simplex.ts";
import { cutOf, type Hierarchy, lowestImages, patternPoints } from "./hierarchy.ts";
import { PATTERNS } from "./patterns.ts";

const BUCKETS = 1 << 14;

/** The vertices of the leaves, in the hierarchy's numbers. */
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

/** The vertices row by row, as a grid has them: congruent patches then give equal matrix rows, which share their values. */
function rowOrder(d: number, x: Float64Array): Int32Array {
  const count = x.length / d, buckets = new Int32Array(count);
  let order = integersBetween(0, count), sorted: Int32Array = new Int32Array(count);
  boundsOf(d, x).forEach(([low, high], axis) => {
    const next = new Int32Array(BUCKETS + 1), scale = (BUCKETS - Math.SQRT2) / (high - low);
    for (let vertex = 0; vertex < count; vertex++) {
      next[(buckets[vertex] = (x[vertex * d + axis] - low) * scale | 0) + 1]++;
    }
    for (let bucket = 0; bucket < BUCKETS; bucket++) next[bucket + 1] += next[bucket];
    for (let k = 0; k < count; k++) sorted[next[buckets[order[k]]]++] = order[k];
    [order, sorted] = [sorted, order];
  });
  return order;
}

/** The leaves as a mesh, in their own order. Checkpoints rely on its numbering, which must never change. */
export function leafMesh(hierarchy: Hierarchy): Mesh {
  const { dimension, vertices, seams, base } = hierarchy, order = rowOrder(dimension, vertices);
  const numbers = positionsIn(order, order.length), roots = lowestImages(seams, order.length);
  return {
    dimension,
    vertices: selectRows(vertices, dimension, order),
    cells: renumberInPlace(leafCells(hierarchy), numbers),
    boundaries: base.boundaries.map((group) => (
      { ...group, facets: renumberInPlace(refinedFacets(hierarchy, roots, group.facets), numbers) }
    )),
    periodic: seams.map((images) => renumberInPlace(Int32Array.from([...images].flat()), numbers)),
  };
}
