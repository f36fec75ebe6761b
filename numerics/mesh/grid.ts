// A box of equal blocks, each cut into simplices. Vertices and blocks are numbered along x first.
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

function gridVertices({ extents, counts }: Grid, { first, end }: Blocks): Float64Array {
  const d = counts.length, vertices = new Float64Array((end - first) * d);
  stridesOf(counts.map((count) => count + 1)).forEach((stride, axis) => {
    const [low, high] = extents[axis], count = counts[axis];
    for (let vertex = first; vertex < end; vertex++) {
      const i = (vertex / stride | 0) % (count + 1);
      vertices[(vertex - first) * d + axis] = low * (1 - i / count) + high * (i / count);
    }
  });
  return vertices;
}

/** Returns a function that gives the vertices of the cells from `first` up to `end`. */
function cellMaker({ counts, alternating }: Grid): (first: number, end: number) => Int32Array {
  const d = counts.length, orders = AXIS_ORDERS[d - 1], strides = stridesOf(counts.map((count) => count + 1));
  const steps = new Int32Array(d);
  return (first, end) => {
    const cells = new Int32Array((end - first) * (d + 1));
    for (let cell = first, at = 0; cell < end; cell++) {
      let corner = 0;
      for (let axis = 0, block = cell / orders.length | 0; axis < d; block = block / counts[axis++] | 0) {
        // Mirroring every second block along each axis keeps the mesh conforming.
        const i = block % counts[axis], mirrored = alternating ? i % 2 : 0;
        corner += (i + mirrored) * strides[axis];
        steps[axis] = mirrored ? -strides[axis] : strides[axis];
      }
      cells[at++] = corner;
      for (let k = 0; k < d; k++) cells[at++] = corner += steps[orders[cell % orders.length][k]];
    }
    return cells;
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
