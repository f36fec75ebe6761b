// A mesh refined level by level. On each level some vertices are tagged. A cell whose corners are all tagged is cut into
// 2^d children, which make the next level. One with fewer is cut into transition cells, which keep the mesh conforming
// and are never cut again. So shapes depend on the base mesh alone, and to coarsen is to tag less.
import { renumbered } from "../linalg/tables.ts";
import { rootOf } from "../mesh/disjoint_sets.ts";
import type { Dimension, Mesh } from "../mesh/mesh.ts";
import { analyseTopology, verticesOfFace } from "../mesh/topology.ts";
import { TupleTable } from "../mesh/tuple_table.ts";
import { type Cutter, cutterFor, PATTERNS } from "./patterns.ts";

/** The cells of one level, before its tags are known. */
export interface Layer {
  readonly level: number;
  /** The vertices of each cell. */
  readonly cells: Int32Array;
  /** The same, with the lowest of a vertex's periodic images in its place. Tags go by these numbers. */
  readonly joined: Int32Array;
  /** The vertices of this level and the coarser ones. */
  readonly vertexCount: number;
  /** Set for a vertex that touches a coarser cell, and so cannot be tagged. */
  readonly isClosed: Uint8Array;
}

/** A level, and what became of its cells. */
export interface Tier extends Layer {
  readonly tags: Uint8Array;
  /** Each cell's tagged corners as bits, or 0 if it stays whole. */
  readonly cuts: Uint8Array;
  /** The first of a cell's children on the next level, or -1. */
  readonly firstChild: Int32Array;
  /** The leaves are the cells of the refined mesh. Those within a cell are `leafCount` from `firstLeaf` on. */
  readonly firstLeaf: Int32Array;
  readonly leafCount: Int32Array;
  /** The halved edges. The middle of the k-th is the vertex `vertexCount + k`. */
  readonly edges: TupleTable;
}

/** Gives the tags of a level, in an array that it gives up. `coarser` is the level before. */
export type Tagger = (layer: Layer, coarser?: Tier) => Uint8Array;

/** A base mesh and its levels. */
export interface Hierarchy {
  readonly base: Mesh;
  readonly dimension: Dimension;
  /** The last has no cell that is cut whole. */
  readonly tiers: readonly Tier[];
  readonly vertices: Float64Array;
  /** For each translation, the images of the vertices that have one. */
  readonly seams: readonly ReadonlyMap<number, number>[];
  readonly leafCount: number;
}

/** A mesh without the facets and the periodic pairs that play no part in it, as the base of a hierarchy must be. */
export function asBase(mesh: Mesh, { boundaries, glued } = analyseTopology(mesh)): Mesh {
  const isGlued = new Set(glued.flatMap(({ from, to }) => [...from, ...to]));
  return {
    dimension: mesh.dimension,
    vertices: mesh.vertices,
    cells: mesh.cells,
    ...mesh.curves && { curves: mesh.curves },
    boundaries: boundaries.map(({ name, tag, faces }) => (
      { name, tag, facets: Int32Array.from([...faces].flatMap((face) => verticesOfFace(mesh, face))) }
    )),
    periodic: mesh.periodic.map((pairs) =>
      pairs.filter((vertex, k) => isGlued.has(vertex) && isGlued.has(pairs[k ^ 1]))
    ),
  };
}

/** The tagged corners of a simplex as bits, or 0 if there are too few to halve an edge. */
export function cutOf(tags: Uint8Array, joined: Int32Array, at: number, corners: number): number {
  let bits = 0;
  for (let k = 0; k < corners; k++) bits |= tags[joined[at + k]] << k;
  return bits & bits - 1 ? bits : 0;
}

/** Sets `points` to the vertices that are a pattern's points, for a simplex of a tier or a facet of one. */
export function patternPoints(
  { edges, vertexCount }: Pick<Tier, "edges" | "vertexCount">,
  dimension: number,
  simplices: ArrayLike<number>,
  at: number,
  cut: number,
  points: Int32Array,
): void {
  const pairs = PATTERNS[dimension].edges;
  for (let k = 0; k <= dimension; k++) points[k] = simplices[at + k];
  for (let e = 0; e < pairs.length && cut > 0; e++) {
    const a = pairs[e][0], b = pairs[e][1];
    if (cut >> a & cut >> b & 1) points[dimension + 1 + e] = vertexCount + edges.find(points[a], points[b], -1, true);
  }
}

/** Cuts a layer's cells, and returns the children's vertices too. */
function cutLayer(
  layer: Layer,
  tags: Uint8Array,
  d: number,
  x: Float64Array,
  cutter: Cutter,
): [Tier, Int32Array] {
  const { cells, joined } = layer, count = cells.length / (d + 1), { byTags, whole, edges } = PATTERNS[d];
  const cuts = new Uint8Array(count), firstChild = new Int32Array(count), leafCount = new Int32Array(count);
  let children = 0, halved = 0;
  for (let cell = 0, at = 0; cell < count; cell++, at += d + 1) {
    const cut = cuts[cell] = cutOf(tags, joined, at, d + 1), isWhole = cut === byTags.length - 1;
    firstChild[cell] = isWhole ? (children += 1 << d) - (1 << d) : -1;
    if (cut) halved += isWhole ? edges.length : byTags[cut].length / (d + 1) - 1;
    if (!isWhole) leafCount[cell] = byTags[cut].length / (d + 1);
  }
  const firstLeaf = new Int32Array(count);
  const tier = { ...layer, tags, cuts, firstChild, firstLeaf, leafCount, edges: new TupleTable(halved) };
  const finer = new Int32Array(children * (d + 1)), points = new Int32Array(d + 1 + edges.length);
  for (let cell = 0, to = 0; cell < count; cell++) {
    if (!cuts[cell]) continue;
    patternPoints(tier, d, cells, cell * (d + 1), cuts[cell], points);
    if (firstChild[cell] < 0) continue;
    const pattern = whole[cutter(x, cells, cell * (d + 1))];
    for (let k = 0; k < pattern.length; k++) finer[to++] = points[pattern[k]];
  }
  return [tier, finer];
}

function withMiddles(x: Float64Array, d: number, { size, tuples }: TupleTable): Float64Array {
  const all = new Float64Array(x.length + size * d);
  all.set(x);
  for (let e = 0, to = x.length; e < size; e++) {
    const a = tuples[3 * e] * d, b = tuples[3 * e + 1] * d;
    for (let axis = 0; axis < d; axis++) all[to++] = (x[a + axis] + x[b + axis]) / 2;
  }
  return all;
}

/** Pairs the middles of edges that are each other's images. */
function extendSeams(seams: readonly Map<number, number>[], { edges, vertexCount }: Tier): void {
  const { size, tuples } = edges;
  for (const images of seams) {
    const hasImage = new Uint8Array(vertexCount);
    for (const vertex of images.keys()) hasImage[vertex] = 1;
    for (let e = 0; e < size; e++) {
      const a = tuples[3 * e], b = tuples[3 * e + 1];
      const image = hasImage[a] && hasImage[b] ? edges.find(images.get(a)!, images.get(b)!, -1) : -1;
      if (image >= 0) images.set(vertexCount + e, vertexCount + image);
    }
  }
}

/** For each vertex, the lowest of its periodic images. */
export function lowestImages(seams: Hierarchy["seams"], count: number): Int32Array {
  const roots = new Int32Array(count);
  for (let vertex = 0; vertex < count; vertex++) roots[vertex] = vertex;
  for (const images of seams) {
    images.forEach((image, vertex) => {
      const a = rootOf(roots, vertex), b = rootOf(roots, image);
      roots[Math.max(a, b)] = Math.min(a, b);
    });
  }
  for (let vertex = 0; vertex < count; vertex++) roots[vertex] = roots[roots[vertex]];
  return roots;
}

/** Numbers the leaves depth first, so that each cell's are consecutive. Returns their count. */
function numberLeaves(tiers: readonly Tier[], children: number): number {
  for (let level = tiers.length - 2; level >= 0; level--) {
    const { firstChild, leafCount } = tiers[level], below = tiers[level + 1].leafCount;
    for (let cell = 0; cell < firstChild.length; cell++) {
      for (let k = 0; k < children && firstChild[cell] >= 0; k++) leafCount[cell] += below[firstChild[cell] + k];
    }
  }
  let total = 0;
  tiers[0].leafCount.forEach((count, cell) => tiers[0].firstLeaf[cell] = (total += count) - count);
  for (let level = 0; level < tiers.length - 1; level++) {
    const { firstChild, firstLeaf } = tiers[level], finer = tiers[level + 1];
    for (let cell = 0; cell < firstChild.length; cell++) {
      for (let k = 0, next = firstLeaf[cell], child = firstChild[cell]; k < children && child >= 0; k++) {
        finer.firstLeaf[child + k] = next;
        next += finer.leafCount[child + k];
      }
    }
  }
  return total;
}

/**
 * Refines a base mesh as far as it is tagged. A tag on a vertex that touches a coarser cell is dropped, so neighbours
 * differ by one level at most. Gives up, with no result, once a level has more than `mostCells`.
 */
export function buildHierarchy(base: Mesh, tagger: Tagger, mostCells = Infinity): Hierarchy | undefined {
  const { dimension: d } = base, tiers: Tier[] = [], cutter = cutterFor(base);
  const seams = base.periodic.map((pairs) =>
    new Map(Array.from({ length: pairs.length / 2 }, (_, k) => [pairs[2 * k], pairs[2 * k + 1]]))
  );
  let { vertices, cells } = base;
  while (cells.length > 0) {
    if (cells.length > mostCells * (d + 1)) return;
    const vertexCount = vertices.length / d, roots = lowestImages(seams, vertexCount);
    const coarser = tiers.at(-1), isClosed = coarser ? closedBy(coarser, d, roots) : new Uint8Array(vertexCount);
    const joined = seams.length > 0 ? renumbered(cells, roots) : cells;
    const layer = { level: tiers.length, cells, joined, vertexCount, isClosed }, tags = tagger(layer, coarser);
    for (let vertex = 0; vertex < vertexCount; vertex++) if (isClosed[vertex]) tags[vertex] = 0;
    const [tier, finer] = cutLayer(layer, tags, d, vertices, cutter);
    tiers.push(tier);
    extendSeams(seams, tier);
    vertices = withMiddles(vertices, d, tier.edges), cells = finer;
  }
  return { base, dimension: d, tiers, vertices, seams, leafCount: numberLeaves(tiers, 1 << d) };
}

/** Marks the vertices of the leaves on a tier and on the coarser ones. */
function closedBy(tier: Tier, d: number, roots: Int32Array): Uint8Array {
  const isClosed = new Uint8Array(roots.length);
  isClosed.set(tier.isClosed);
  const { cuts, firstChild, cells } = tier,
    { byTags, edges } = PATTERNS[d],
    points = new Int32Array(d + 1 + edges.length);
  for (let cell = 0; cell < cuts.length; cell++) {
    if (firstChild[cell] >= 0) continue;
    const pattern = byTags[cuts[cell]];
    patternPoints(tier, d, cells, cell * (d + 1), cuts[cell], points);
    for (let k = 0; k < pattern.length; k++) isClosed[roots[points[pattern[k]]]] = 1;
  }
  return isClosed;
}
