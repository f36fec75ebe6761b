// A box of equal blocks, each cut into simplices. Vertices and blocks are numbered along x first.
import { compiled } from "../kernels/compiled.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { Blocks } from "../parallel/route.ts";
import type { BoundaryGroup, Dimension } from "./mesh.ts";
import type { MeshSlice } from "./slice.ts";

export interface Grid {
  readonly extents: readonly (readonly [number, number])[];
  /** The blocks along each axis. */
  readonly counts: readonly number[];
  readonly periodic: readonly string[];
  readonly alternating: boolean;
}

export const AXES: readonly string[] = ["x", "y", "z"];
const SIDE_NAMES = [["left", "right"], ["bottom", "top"], ["back", "front"]];
// A block splits into one simplex for each order in which a path along its edges can take the axes.
const AXIS_ORDERS = [[[0]], [[0, 1], [1, 0]], [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]]];

const product = (numbers: readonly number[]): number => numbers.reduce((a, b) => a * b, 1);
/** How much a number changes from one item to the next along each axis. */
const stridesOf = (counts: readonly number[]): number[] => counts.map((_, axis) => product(counts.slice(0, axis)));

export function cellCountOf(counts: readonly number[]): number {
  return product(counts) * AXIS_ORDERS[counts.length - 1].length;
}

const placeVertices = compiled(
  function placeVertices(vertices: Float64Array, first: number, ends: Float64Array, counts: Int32Array): void {
    for (let vertex = first, at = 0; at < vertices.length; vertex++) {
      for (let axis = 0, rest = vertex; axis < counts.length; rest = rest / (counts[axis++] + 1) | 0) {
        const share = rest % (counts[axis] + 1) / counts[axis];
        vertices[at++] = ends[2 * axis] * (1 - share) + ends[2 * axis + 1] * share;
      }
    }
  },
);

function gridVertices({ extents, counts }: Grid, { first, end }: Blocks): Float64Array {
  const vertices = new Float64Array((end - first) * counts.length);
  placeVertices(vertices, first, Float64Array.from(extents.flat()), Int32Array.from(counts));
  return vertices;
}

/** A grid's shape, as tables. */
interface Lattice {
  readonly counts: Int32Array;
  /** Those of the vertices. */
  readonly strides: Int32Array;
  readonly orders: Int32Array;
  /** 1 if every second block is mirrored along each axis, which keeps the mesh conforming. */
  readonly mirrors: number;
}

/** Fills `cells` with the vertices of the cells from the block `firstBlock` on. */
const cutBlocks = compiled(
  function cutBlocks(cells: Int32Array, firstBlock: number, { counts, strides, orders, mirrors }: Lattice): void {
    const d = counts.length, steps = new Int32Array(d);
    for (let block = firstBlock, at = 0; at < cells.length; block++) {
      let origin = 0;
      for (let axis = 0, rest = block; axis < d; rest = rest / counts[axis++] | 0) {
        const i = rest % counts[axis], mirrored = i & mirrors;
        origin += (i + mirrored) * strides[axis];
        steps[axis] = mirrored ? -strides[axis] : strides[axis];
      }
      for (let order = 0; order < orders.length; order += d) {
        let corner = cells[at++] = origin;
        for (let k = 0; k < d; k++) cells[at++] = corner += steps[orders[order + k]];
      }
    }
  },
);

/** Returns a function that gives the vertices of the cells from `first` up to `end`. */
function cellMaker({ counts, alternating }: Grid): (first: number, end: number) => Int32Array {
  const d = counts.length, perBlock = AXIS_ORDERS[d - 1].length;
  const lattice = {
    counts: Int32Array.from(counts),
    strides: Int32Array.from(stridesOf(counts.map((count) => count + 1))),
    orders: Int32Array.from(AXIS_ORDERS[d - 1].flat()),
    mirrors: Number(alternating),
  };
  return (first, end) => {
    const firstBlock = Math.floor(first / perBlock), skipped = (first % perBlock) * (d + 1);
    const cells = new Int32Array((Math.ceil(end / perBlock) - firstBlock) * perBlock * (d + 1));
    cutBlocks(cells, firstBlock, lattice);
    const length = (end - first) * (d + 1);
    return length === cells.length ? cells : cells.slice(skipped, skipped + length);
  };
}

/** The ascending numbers of the items of a lattice that have the index `i` along an axis. */
function layerOf(counts: readonly number[], axis: number, i: number): Int32Array {
  const stride = stridesOf(counts)[axis];
  return new Int32Array(product(counts) / counts[axis]).map((_, k) =>
    k % stride + stride * (i + counts[axis] * Math.floor(k / stride))
  );
}

function sidesOf(grid: Grid, axis: number): BoundaryGroup[] {
  const { counts } = grid, d = counts.length, perBlock = AXIS_ORDERS[d - 1].length, cellsFrom = cellMaker(grid);
  const stride = stridesOf(counts.map((count) => count + 1))[axis];
  return SIDE_NAMES[axis].map((name, end) => {
    const facets: number[] = [],
      isOnSide = (vertex: number): boolean => Math.floor(vertex / stride) % (counts[axis] + 1) === end * counts[axis];
    for (const block of layerOf(counts, axis, end * (counts[axis] - 1))) {
      const cells = cellsFrom(block * perBlock, (block + 1) * perBlock);
      for (let at = 0; at < cells.length; at += d + 1) {
        const before = facets.length;
        for (let k = at; k <= at + d; k++) if (isOnSide(cells[k])) facets.push(cells[k]);
        if (facets.length < before + d) facets.length = before;
      }
    }
    return { name, facets: Int32Array.from(facets) };
  });
}

function seamOf({ counts }: Grid, axis: number): Int32Array {
  const sizes = counts.map((count) => count + 1),
    low = layerOf(sizes, axis, 0),
    shift = counts[axis] * stridesOf(sizes)[axis];
  return new Int32Array(2 * low.length).map((_, k) => low[k >> 1] + k % 2 * shift);
}

/** One rank's slice of a grid. Its work and memory are those of the slice and of the grid's surface. */
export function gridSlice(grid: Grid, comm: Pick<Communicator, "rank" | "size">): MeshSlice {
  const { counts, periodic } = grid, axes = [...counts.keys()];
  const vertexCount = product(counts.map((count) => count + 1)), cellCount = cellCountOf(counts);
  const { first, end } = new Blocks(comm, cellCount);
  return {
    dimension: counts.length as Dimension,
    vertices: gridVertices(grid, new Blocks(comm, vertexCount)),
    cells: cellMaker(grid)(first, end),
    boundaries: axes.filter((axis) => !periodic.includes(AXES[axis])).flatMap((axis) => sidesOf(grid, axis)),
    periodic: axes.filter((axis) => periodic.includes(AXES[axis])).map((axis) => seamOf(grid, axis)),
    vertexCount,
    cellCount,
  };
}
