import { simplexGeometry } from "../../numerics/mesh/simplex.ts";
import type { SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import { type Interval, meshBounds } from "./geometry.ts";

/** How far outside a cell, in barycentric coordinates, a point still counts as inside. */
const TOLERANCE = 1e-9;
/** Coarser in 3D, where a cell's box would otherwise touch too many bins. */
const CELLS_PER_BIN = { 1: 2, 2: 8, 3: 100 };

/** Finds the linear cell around a point, through a grid of bins, and interpolates in it. */
export class PointLocator {
  readonly #mesh: SnapshotMesh;
  readonly #bounds: Interval[];
  readonly #bins: number[];
  readonly #binStarts: Int32Array;
  readonly #binCells: Int32Array;
  readonly #gradients = new Float64Array(9);
  readonly #weights = new Float64Array(4);
  /** Where the last cell found starts in `mesh.cells`. */
  #found = 0;

  /** Sorts the mesh's cells into bins, in time proportional to their number. */
  constructor(mesh: SnapshotMesh) {
    this.#mesh = mesh;
    this.#bounds = meshBounds(mesh);
    this.#bins = binCounts(this.#bounds, mesh.cells.length / (mesh.dimension + 1) / CELLS_PER_BIN[mesh.dimension]);
    const pointBins = new Int32Array(mesh.points.length);
    for (let i = 0; i < pointBins.length; i++) pointBins[i] = this.#binAlong(i % mesh.dimension, mesh.points[i]);

    const starts = new Int32Array(this.#bins[0] * this.#bins[1] * this.#bins[2] + 1);
    this.#visitBins(pointBins, (bin) => starts[bin + 1]++);
    for (let bin = 1; bin < starts.length; bin++) starts[bin] += starts[bin - 1];
    const next = starts.slice(), binCells = new Int32Array(starts[starts.length - 1]);
    this.#visitBins(pointBins, (bin, first) => binCells[next[bin]++] = first);
    this.#binStarts = starts;
    this.#binCells = binCells;
  }

  /** Whether the point is in the mesh. If so, `interpolate` now evaluates there. */
  locate(point: ArrayLike<number>): boolean {
    // Successive points of a line mostly share a cell.
    if (this.#contains(this.#found, point)) return true;
    let bin = 0;
    for (let axis = this.#mesh.dimension - 1; axis >= 0; axis--) {
      bin = bin * this.#bins[axis] + this.#binAlong(axis, point[axis]);
    }
    for (let i = this.#binStarts[bin]; i < this.#binStarts[bin + 1]; i++) {
      if (!this.#contains(this.#binCells[i], point)) continue;
      this.#found = this.#binCells[i];
      return true;
    }
    return false;
  }

  /** One component of a field at the point that `locate` has just found. */
  interpolate(values: Float64Array, components = 1, component = 0): number {
    const { cells, dimension } = this.#mesh;
    let sum = 0;
    for (let k = 0; k <= dimension; k++) {
      sum += this.#weights[k] * values[cells[this.#found + k] * components + component];
    }
    return sum;
  }

  #contains(first: number, point: ArrayLike<number>): boolean {
    const { cells, points, dimension } = this.#mesh;
    simplexGeometry(dimension, points, cells, first, this.#gradients, 0);
    const origin = cells[first] * dimension;
    let rest = 1;
    for (let k = 0; k < dimension; k++) {
      let weight = 0;
      for (let axis = 0; axis < dimension; axis++) {
        weight += this.#gradients[k * dimension + axis] * (point[axis] - points[origin + axis]);
      }
      if (!(weight >= -TOLERANCE)) return false;
      this.#weights[k + 1] = weight;
      rest -= weight;
    }
    this.#weights[0] = rest;
    return rest >= -TOLERANCE;
  }

  #binAlong(axis: number, coordinate: number): number {
    const bounds = this.#bounds[axis], count = this.#bins[axis];
    return Math.max(0, Math.min(count - 1, Math.floor(count * (coordinate - bounds[0]) / (bounds[1] - bounds[0]))));
  }

  /** Calls `visit` for every bin that each cell's bounding box touches. */
  #visitBins(pointBins: Int32Array, visit: (bin: number, first: number) => void): void {
    const { cells, dimension } = this.#mesh;
    const [columns, rows] = this.#bins;
    const low = new Int32Array(3), high = new Int32Array(3);
    for (let first = 0; first < cells.length; first += dimension + 1) {
      for (let axis = 0; axis < dimension; axis++) {
        low[axis] = high[axis] = pointBins[cells[first] * dimension + axis];
        for (let k = 1; k <= dimension; k++) {
          const bin = pointBins[cells[first + k] * dimension + axis];
          if (bin < low[axis]) low[axis] = bin;
          else if (bin > high[axis]) high[axis] = bin;
        }
      }
      for (let z = low[2]; z <= high[2]; z++) {
        for (let y = low[1]; y <= high[1]; y++) {
          for (let x = low[0]; x <= high[0]; x++) visit(x + columns * (y + rows * z), first);
        }
      }
    }
  }
}

/** The number of near-cubic bins along each of three axes, for about `total` bins. */
function binCounts(bounds: readonly Interval[], total: number): number[] {
  const sides = bounds.map(([low, high]) => high - low);
  const size = (sides.reduce((volume, side) => volume * side) / total) ** (1 / sides.length);
  return [0, 1, 2].map((axis) => axis < sides.length ? Math.ceil(Math.min(total, sides[axis] / size)) : 1);
}
