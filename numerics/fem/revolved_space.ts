// Turns a plane space into that of a solid of revolution: x is the radius, and y the axis.
import { reduceNumber } from "../parallel/collectives.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { InputError } from "../support/errors.ts";
import { firstFault } from "./shape_checks.ts";
import type { Space } from "./space.ts";
import { exactRule } from "./uneven_cells.ts";

/** A radius below this share of the domain's size is the axis, but for round-off. */
const ON_AXIS = 1e-11;

function checkRadii(space: Space, comm: Communicator): void {
  const { points, coordinates, cellPoints, cellNodes, cellIds, curvedCells, element: { size } } = space;
  const faultAt = (k: number): { cell: number; place: Float64Array } | undefined =>
    k < 0
      ? undefined
      : { cell: cellIds[k / size | 0], place: points.subarray(2 * cellPoints[k], 2 * cellPoints[k] + 2) };
  let negative = faultAt(cellPoints.findIndex((point) => points[2 * point] < 0));
  const rule = exactRule(space, true);
  for (const cell of negative ? [] : curvedCells) {
    const at = rule.moveTo(cell).places.findIndex((x, k) => k % 2 === 0 && x <= 0);
    if (at >= 0) negative ??= { cell: cellIds[cell], place: rule.places.slice(at, at + 2) };
  }
  const place = firstFault(comm, negative);
  if (place) {
    throw new InputError(
      `The mesh has a negative radius at ${place}. With geometry "axisymmetric", x is the radius: keep it at 0 or above.`,
    );
  }
  const slack = ON_AXIS * space.whole.bounds[0][1];
  const joins = cellPoints.some((point, k) => Math.abs(points[2 * point] - coordinates[2 * cellNodes[k]]) > slack);
  if (reduceNumber(comm, Number(joins), "max") === 0) return;
  throw new InputError(
    'With geometry "axisymmetric", x is the radius, and the mesh cannot be periodic in it. Give those sides boundary conditions.',
  );
}

/** Every rank must call it. */
export function revolvedSpace(plane: Space, comm: Communicator): Space {
  const { whole, cellPoints, element: { size, lattice } } = plane, [[inner, outer], along] = whole.bounds;
  const least = ON_AXIS * Math.max(outer - inner, along[1] - along[0]),
    snapped = (r: number): number => Math.abs(r) < least ? 0 : r;
  const [points, coordinates] = [plane.points, plane.coordinates].map((all) =>
    all.map((x, k) => k % 2 ? x : snapped(x))
  );
  const isOnAxis = (face: number): boolean =>
    lattice.every((index, a) => index[face % 3] > 0 || points[2 * cellPoints[Math.floor(face / 3) * size + a]] === 0);
  const space = {
    ...plane,
    isAxisymmetric: true,
    points,
    coordinates,
    whole: { ...whole, bounds: [[snapped(inner), outer], along] },
    axisNodes: new Int32Array(plane.total).map((_, node) => node).filter((node) => coordinates[2 * node] === 0),
    boundaries: plane.boundaries.map((group) => ({ ...group, faces: group.faces.filter((face) => !isOnAxis(face)) })),
  };
  checkRadii(space, comm);
  return space;
}
