// Moves the points of a space onto its mesh's curves. The elements are isoparametric: a cell is the polynomial through them.
import type { PlaceMap } from "../mesh/mesh.ts";
import { placeMover } from "../mesh/mapped.ts";
import { boundsOf } from "../mesh/simplex.ts";
import { reduceNumber } from "../parallel/collectives.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { recall } from "../support/recall.ts";
import type { Mover } from "./bends.ts";
import { CellRule } from "./cell_rule.ts";
import { lagrangeBasis } from "./element.ts";
import { simplexQuadrature } from "./quadrature.ts";
import type { Space } from "./space.ts";

/** What bends a straight mesh: first its cells' own curves, then a map. */
export interface Bending {
  /** Like a `Bender`, which is also told the cell's number in the whole mesh. */
  readonly bend?: (vertices: Int32Array, corners: Float64Array, cell: number) => Mover | undefined;
  readonly map?: PlaceMap;
}

/** A point that is off its straight place by less than this share of its coordinates is there but for round-off. */
const ROUND_OFF = 1e-14;
/** By dimension: the order of the polynomials that stand in for the exact shape, and of the rule for their volumes. */
const EXACT_ORDER = [6, 6, 4];
const EXACT_RULE = [8, 10, 6];

function moverOf(
  { dimension: d, points, cellPoints, pointIds, cellIds, element: { size } }: Space,
  { bend }: Bending,
): (cell: number) => Mover | undefined {
  const vertices = new Int32Array(d + 1), corners = new Float64Array(d * (d + 1));
  return (cell) => {
    if (!bend) return;
    for (let k = 0; k <= d; k++) {
      const point = cellPoints[cell * size + k];
      vertices[k] = pointIds[point];
      for (let axis = 0; axis < d; axis++) corners[k * d + axis] = points[point * d + axis];
    }
    return bend(vertices, corners, cellIds[cell]);
  };
}

function findCurved(
  { dimension: d, degree, cellCount, cellPoints, points, element: { size, lattice } }: Space,
): Int32Array {
  const curved: number[] = [];
  for (let cell = 0; cell < cellCount && degree > 1; cell++) {
    let greatest = 0, off = 0;
    for (let a = d + 1; a < size; a++) {
      for (let axis = 0; axis < d; axis++) {
        const x = points[cellPoints[cell * size + a] * d + axis];
        let straight = 0;
        for (let k = 0; k <= d; k++) straight += lattice[a][k] * points[cellPoints[cell * size + k] * d + axis];
        greatest = Math.max(greatest, Math.abs(x)), off = Math.max(off, Math.abs(x - straight / degree));
      }
    }
    if (off > ROUND_OFF * greatest) curved.push(cell);
  }
  return Int32Array.from(curved);
}

/** Every rank must call it. */
export function bentSpace(space: Space, comm: Communicator, bending: Bending): Space {
  const { dimension: d, cellCount, cellPoints, cellNodes, points: straightPoints, element: { size } } = space;
  const points = straightPoints.slice(), coordinates = space.coordinates.slice(), moverAt = moverOf(space, bending);
  const isMoved = new Uint8Array(points.length / d), place = new Float64Array(d);
  for (let cell = 0; cell < cellCount; cell++) {
    const move = moverAt(cell);
    for (let k = cell * size; move && k < (cell + 1) * size; k++) {
      if (isMoved[cellPoints[k]]) continue;
      isMoved[cellPoints[k]] = 1;
      for (let axis = 0; axis < d; axis++) place[axis] = straightPoints[cellPoints[k] * d + axis];
      move(place);
      for (let axis = 0, from = cellPoints[k] * d, to = cellNodes[k] * d; axis < d; axis++, from++, to++) {
        // On a seam, the node's own place may be a period away.
        coordinates[to] = (points[from] = place[axis]) + (space.coordinates[to] - straightPoints[from]);
      }
    }
  }
  const map = bending.map && placeMover(bending.map, d);
  for (const all of map ? [points, coordinates] : []) {
    for (let at = 0; at < all.length; at += d) map!(all.subarray(at, at + d));
  }
  const ends = Float64Array.from(boundsOf(d, points).flatMap(([low, high]) => [-low, high]));
  comm.reduce(ends, "max");
  const bounds = space.whole.bounds.map((_, axis) => [-ends[2 * axis], ends[2 * axis + 1]]);
  const bent = { ...space, points, coordinates, straightPoints, whole: { ...space.whole, bounds } },
    curvedCells = findCurved(bent);
  const curvedInAll = reduceNumber(comm, curvedCells.filter((cell) => cell < space.ownedCells).length, "sum");
  return { ...bent, curvedCells, curvedInAll };
}

/**
 * For each cell of a bent space, the volume of its exact shape over that which its points give. With these, the parts of a
 * cell have the volume of the whole, so that refining it can both conserve and keep a uniform state.
 */
export function volumeFactors(space: Space, bending: Bending): Float64Array {
  const { dimension: d, cellCount, cellPoints, element, element: { size } } = space, straight = space.straightPoints!;
  const order = EXACT_ORDER[d - 1],
    basis = recall(lagrangeBasis, d, order),
    quadrature = simplexQuadrature(d, EXACT_RULE[d - 1]);
  const points = new Float64Array(basis.lattice.length * d),
    places = basis.lattice.map((_, a) => points.subarray(a * d, (a + 1) * d));
  const exact = new CellRule({ ...space, points, cellPoints: Int32Array.from(places.keys()) }, basis, quadrature);
  const own = new CellRule(space, element, simplexQuadrature(d, (d + 1) * space.degree - d));
  const moverAt = moverOf({ ...space, points: straight }, bending), map = bending.map && placeMover(bending.map, d);
  return new Float64Array(cellCount).map((_, cell) => {
    const move = moverAt(cell);
    if (!move && !map) return 1;
    basis.lattice.forEach((index, a) => {
      for (let axis = 0; axis < d; axis++) {
        const origin = straight[cellPoints[cell * size] * d + axis];
        let offset = 0;
        for (let k = 1; k <= d; k++) offset += index[k] * (straight[cellPoints[cell * size + k] * d + axis] - origin);
        places[a][axis] = origin + offset / order;
      }
      move?.(places[a]);
      map?.(places[a]);
    });
    return exact.moveTo(0).volume / own.moveTo(cell).volume;
  });
}
