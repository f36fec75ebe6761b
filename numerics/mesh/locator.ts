import type { Dimension } from "./mesh.ts";
import { boundsOf, simplexGeometry } from "./simplex.ts";

/** How far outside a cell, in barycentric coordinates, round-off can put a point of it. */
const ROUND_OFF = 1e-9;
/** Coarser in 3D, where a cell's box would otherwise touch too many bins. */
const CELLS_PER_BIN = { 1: 2, 2: 8, 3: 100 };

/** Straight cells, with `dimension + 1` points each. */
interface Simplices {
  readonly dimension: Dimension;
  readonly points: Float64Array;
  readonly cells: Int32Array;
}

/** Finds the cell around a point, through a grid of bins. */
export class PointLocator {
  /** The cell that the last search found, and the point's barycentric coordinates in it. */
  cell = 0;
  readonly barycentric: number[];
  readonly #mesh: Simplices;
  readonly #slack: number;
  readonly #bounds: [number, number][];
  readonly #bins: number[];
  readonly #binStarts: Int32Array;
  readonly #binCells: Int32Array;
  readonly #gradients = new Float64Array(9);

  /** Sorts the cells into bins. A point that is outside a cell by the share `slack` of it can still be found. */
  constructor(mesh: Simplices, slack = ROUND_OFF) {
    const { dimension, points, cells } = this.#mesh = mesh;
    this.barycentric = Array<number>(dimension + 1).fill(NaN);
    this.#slack = slack;
    this.#bounds = boundsOf(dimension, points);
    this.#bins = binCounts(this.#bounds, Math.max(1, cells.length / (dimension + 1) / CELLS_PER_BIN[dimension]));
    const starts = new Int32Array(this.#bins[0] * this.#bins[1] * this.#bins[2] + 1);
    this.#visitBins((bin) => starts[bin + 1]++);
    for (let bin = 1; bin < starts.length; bin++) starts[bin] += starts[bin - 1];
    const next = starts.slice(), binCells = new Int32Array(starts[starts.length - 1]);
    this.#visitBins((bin, cell) => binCells[next[bin]++] = cell);
    this.#binStarts = starts;
    this.#binCells = binCells;
  }

  /** Finds a cell with the point in it, or else the nearest in its bin. Returns the least barycentric coordinate. */
  search(point: ArrayLike<number>): number {
    if (this.#binCells.length === 0) return -Infinity;
    // Successive points of a line mostly share a cell.
    const last = this.#depthIn(this.cell, point);
    if (last >= -ROUND_OFF) return last;
    let bin = 0, deepest = last;
    for (let axis = this.#mesh.dimension - 1; axis >= 0; axis--) {
      bin = bin * this.#bins[axis] + this.#binAlong(axis, point[axis]);
    }
    for (let i = this.#binStarts[bin]; i < this.#binStarts[bin + 1]; i++) {
      const depth = this.#depthIn(this.#binCells[i], point);
      if (depth > deepest) [this.cell, deepest] = [this.#binCells[i], depth];
      if (depth >= -ROUND_OFF) return depth;
    }
    return this.#depthIn(this.cell, point);
  }

  /** Searches, and says whether the point is in the mesh. */
  locate(point: ArrayLike<number>): boolean {
    return this.search(point) >= -this.#slack;
  }

  /** One component of a field, linear in each cell, at the point that has just been found. */
  interpolate(values: Float64Array, components = 1, component = 0): number {
    const { cells, dimension } = this.#mesh, first = this.cell * (dimension + 1);
    let sum = 0;
    for (let k = 0; k <= dimension; k++) sum += this.barycentric[k] * values[cells[first + k] * components + component];
    return sum;
  }

  #depthIn(cell: number, point: ArrayLike<number>): number {
    const { cells, points, dimension } = this.#mesh, first = cell * (dimension + 1), origin = cells[first] * dimension;
    simplexGeometry(dimension, points, cells, first, this.#gradients, 0);
    let rest = 1, least = Infinity;
    for (let k = 0; k < dimension; k++) {
      let weight = 0;
      for (let axis = 0; axis < dimension; axis++) {
        weight += this.#gradients[k * dimension + axis] * (point[axis] - points[origin + axis]);
      }
      rest -= this.barycentric[k + 1] = weight;
      least = Math.min(least, weight);
    }
    return Math.min(least, this.barycentric[0] = rest);
  }

  #binAlong(axis: number, coordinate: number): number {
    const bounds = this.#bounds[axis], count = this.#bins[axis];
    return Math.max(0, Math.min(count - 1, Math.floor(count * (coordinate - bounds[0]) / (bounds[1] - bounds[0]))));
  }

  /** Calls `visit` for every bin that each cell's bounding box touches. */
  #visitBins(visit: (bin: number, cell: number) => void): void {
    const { cells, points, dimension } = this.#mesh, [columns, rows] = this.#bins;
    const first = new Int32Array(3), last = new Int32Array(3);
    for (let cell = 0, at = 0; at < cells.length; cell++, at += dimension + 1) {
      for (let axis = 0; axis < dimension; axis++) {
        let low = Infinity, high = -Infinity;
        for (let k = 0; k <= dimension; k++) {
          const x = points[cells[at + k] * dimension + axis];
          if (x < low) low = x;
          if (x > high) high = x;
        }
        first[axis] = this.#binAlong(axis, low - this.#slack * (high - low));
        last[axis] = this.#binAlong(axis, high + this.#slack * (high - low));
      }
      for (let z = first[2]; z <= last[2]; z++) {
        for (let y = first[1]; y <= last[1]; y++) {
          for (let x = first[0]; x <= last[0]; x++) visit(x + columns * (y + rows * z), cell);
        }
      }
    }
  }
}

/** The number of near-cubic bins along each of three axes, for about `total` bins. */
function binCounts(bounds: readonly (readonly number[])[], total: number): number[] {
  const sides = bounds.map(([low, high]) => high - low);
  const size = (sides.reduce((volume, side) => volume * side) / total) ** (1 / sides.length);
  return [0, 1, 2].map((axis) => axis < sides.length ? Math.ceil(Math.min(total, sides[axis] / size)) : 1);
}
