import { PointLocator } from "../mesh/locator.ts";
import { invert } from "../linalg/dense.ts";
import { isCurved, type Space } from "./space.ts";
import { subCellCorners } from "./sub_mesh.ts";

const NEWTON_STEPS = 8;
/** How far a curved cell may bulge beyond its sub-cells, as a share of one. */
const BULGE = 0.5;
const ROUND_OFF = 1e-9;

/** Finds points among a rank's own cells. */
export class CellLocator {
  /** The cell that the last search found, and the point's barycentric coordinates in it. */
  cell = 0;
  barycentric: readonly number[] = [];
  readonly #space: Space;
  readonly #straight: PointLocator;
  /** If there are curved cells: the search goes by sub-cells, and these are the curved cells at each node. */
  readonly #curvedAt?: Map<number, number[]>;

  /** A point that is outside a cell by the share `slack` of it can still be found. */
  constructor(space: Space, slack: number) {
    const { dimension, degree, points, cellPoints, ownedCells, curvedCells, element: { size } } = space;
    const corners = dimension + 1, own = cellPoints.subarray(0, ownedCells * size), hasCurved = curvedCells.length > 0;
    const cells = hasCurved
      ? subCellCorners(space, own)
      : new Int32Array(ownedCells * corners).map((_, k) => own[Math.floor(k / corners) * size + k % corners]);
    this.#space = space;
    this.#straight = new PointLocator({ dimension, points, cells }, hasCurved ? degree * slack + BULGE : slack);
    if (!hasCurved) return;
    const curvedAt = this.#curvedAt = new Map<number, number[]>();
    for (const cell of curvedCells.filter((cell) => cell < ownedCells)) {
      for (const point of own.subarray(cell * size, cell * size + corners)) {
        curvedAt.set(point, [...curvedAt.get(point) ?? [], cell]);
      }
    }
  }

  /** Finds a cell with the point in it, or else a near one. Returns the least barycentric coordinate. */
  search(point: ArrayLike<number>): number {
    const straight = this.#straight, depth = straight.search(point), curvedAt = this.#curvedAt;
    ({ cell: this.cell, barycentric: this.barycentric } = straight);
    if (!curvedAt || depth === -Infinity) return depth;
    const { dimension: d, degree, cellPoints, element: { size, subCells, lattice } } = this.#space;
    const first = this.cell = Math.floor(straight.cell / subCells.length),
      corners = subCells[straight.cell % subCells.length];
    const guess = this.barycentric = lattice[0].map((_, k) =>
      corners.reduce((sum, a, n) => sum + straight.barycentric[n] * lattice[a][k] / degree, 0)
    );
    if (!isCurved(this.#space, first) || depth < -2 * BULGE) {
      return Math.min(...guess, depth < -2 * BULGE ? depth / degree : 1);
    }
    // A curved side passes a little to either side of its sub-cells', so the point may be next door.
    const others = [...cellPoints.subarray(first * size, first * size + d + 1)].flatMap((vertex) =>
      curvedAt.get(vertex)!
    );
    let deepest = -Infinity;
    for (const cell of new Set([first, ...others])) {
      const found = this.#invert(cell, point, cell === first ? guess : guess.map(() => 1 / (d + 1))),
        least = Math.min(...found);
      if (least > deepest) [deepest, this.cell, this.barycentric] = [least, cell, found];
      if (deepest >= -ROUND_OFF) break;
    }
    return deepest;
  }

  /** The barycentric coordinates of a place, by Newton's method. They are NaN if it does not converge. */
  #invert(cell: number, place: ArrayLike<number>, guess: readonly number[]): number[] {
    const { dimension: d, points, cellPoints, element } = this.#space,
      point = [...guess],
      axes = [...guess.keys()].slice(0, d);
    const along = (shares: number[], axis: number): number =>
      shares.reduce(
        (sum, share, a) => sum + share * (points[cellPoints[cell * element.size + a] * d + axis] - place[axis]),
        0,
      );
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const values = element.values(point),
        slopes = element.slopes(point),
        miss = axes.map((axis) => along(values, axis));
      const inverse = invert(axes.flatMap((axis) => slopes.map((shares) => along(shares, axis))));
      const moves = axes.map((m) => axes.reduce((sum, axis) => sum - inverse[m * d + axis] * miss[axis], 0));
      moves.forEach((move, m) => (point[m + 1] += move, point[0] -= move));
      if (Math.hypot(...moves) < ROUND_OFF) return point;
    }
    return point.fill(NaN);
  }
}
