// A box of equal blocks, each cut into simplices. Vertices and blocks are numbered along x first.
import { compiled } from "../kernels/compiled.ts";
import { integersBetween } from "../linalg/tables.ts";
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

/** The coordinates of `count` vertices from `first` on. `ends` has the two ends of each axis. */
const placeVertices = compiled(
  function placeVertices(first: number, count: number, ends: Float64Array, counts: Int32Array): Float64Array {
    const vertices = new Float64Array(count * counts.length);
    for (let vertex = first, at = 0; at < vertices.length; vertex++) {
      for (let axis = 0, rest = vertex; axis < counts.length; rest = rest / (counts[axis++] + 1) | 0) {
        const share = rest % (counts[axis] + 1) / counts[axis];
        vertices[at++] = ends[2 * axis] * (1 - share) + ends[2 * axis + 1] * share;
      }
    }
    return vertices;
  },
);

function gridVertices({ extents, counts }: Grid, { first, end }: Blocks): Float64Array {
  return placeVertices(first, end - first, Float64Array.from(extents.flat()), Int32Array.from(counts));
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

function latticeOf({ counts, alternating }: Grid): Lattice {
  return {
    counts: Int32Array.from(counts),
    strides: Int32Array.from(stridesOf(counts.map((count) => count + 1))),
    orders: Int32Array.from(AXIS_ORDERS[counts.length - 1].flat()),
    mirrors: Number(alternating),
  };
}

/** The vertices of the cells of some blocks, less the first `skipped` cells and any beyond `count`. */
const cutBlocks = compiled(
  function cutBlocks(
    blocks: Int32Array,
    skipped: number,
    count: number,
    { counts, strides, orders, mirrors }: Lattice,
  ): Int32Array {
    const d = counts.length,
      steps = new Int32Array(d),
      cells = new Int32Array(blocks.length * (orders.length / d | 0) * (d + 1));
    for (let k = 0, at = 0; k < blocks.length; k++) {
      let origin = 0;
      for (let axis = 0, rest = blocks[k]; axis < d; rest = rest / counts[axis++] | 0) {
        const i = rest % counts[axis], mirrored = i & mirrors;
        origin += (i + mirrored) * strides[axis];
        steps[axis] = mirrored ? -strides[axis] : strides[axis];
      }
      for (let order = 0; order < orders.length; order += d) {
        let corner = cells[at++] = origin;
        for (let m = 0; m < d; m++) cells[at++] = corner += steps[orders[order + m]];
      }
    }
    return cells.subarray(skipped * (d + 1), (skipped + count) * (d + 1));
  },
);

function gridCells(grid: Grid, { first, end }: Blocks): Int32Array {
  const perBlock = AXIS_ORDERS[grid.counts.length - 1].length;
  const blocks = integersBetween(Math.floor(first / perBlock), Math.ceil(end / perBlock));
  return cutBlocks(blocks, first % perBlock, end - first, latticeOf(grid));
}

/** The ascending numbers of the items of a lattice that have the index `i` along an axis. */
function layerOf(counts: readonly number[], axis: number, i: number): Int32Array {
  const stride = stridesOf(counts)[axis];
  return new Int32Array(product(counts) / counts[axis]).map((_, k) =>
    k % stride + stride * (i + counts[axis] * Math.floor(k / stride))
  );
}

function sidesOf(grid: Grid, axis: number): BoundaryGroup[] {
  const { counts } = grid, d = counts.length, perBlock = AXIS_ORDERS[d - 1].length;
  const stride = stridesOf(counts.map((count) => count + 1))[axis];
  return SIDE_NAMES[axis].map((name, end) => {
    const facets: number[] = [],
      isOnSide = (vertex: number): boolean => Math.floor(vertex / stride) % (counts[axis] + 1) === end * counts[axis];
    const blocks = layerOf(counts, axis, end * (counts[axis] - 1));
    const cells = cutBlocks(blocks, 0, blocks.length * perBlock, latticeOf(grid));
    for (let at = 0; at < cells.length; at += d + 1) {
      const before = facets.length;
      for (let k = at; k <= at + d; k++) if (isOnSide(cells[k])) facets.push(cells[k]);
      if (facets.length < before + d) facets.length = before;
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
  return {
    dimension: counts.length as Dimension,
    vertices: gridVertices(grid, new Blocks(comm, vertexCount)),
    cells: gridCells(grid, new Blocks(comm, cellCount)),
    boundaries: axes.filter((axis) => !periodic.includes(AXES[axis])).flatMap((axis) => sidesOf(grid, axis)),
    periodic: axes.filter((axis) => periodic.includes(AXES[axis])).map((axis) => seamOf(grid, axis)),
    vertexCount,
    cellCount,
  };
}
