import { type Quadrature, simplexQuadrature, symmetricQuadrature } from "../../numerics/fem/quadrature.ts";
import type { Space } from "../../numerics/fem/space.ts";
import type { Point } from "../../core/scenario.ts";

/** A quadrature rule in a cell or on one of its faces, with the element's basis at the points. */
export interface Samples extends Quadrature {
  /** For each point and node, the value, then the slopes along the barycentric coordinates. */
  readonly basis: Float64Array;
}

function withBasis({ element }: Space, rule: Quadrature): Samples {
  const basis = rule.points.flatMap((point) => {
    const slopes = element.slopes(point);
    return element.values(point).flatMap((value, a) => [value, ...slopes.map((along) => along[a])]);
  });
  return { ...rule, basis: Float64Array.from(basis) };
}

/** Points in a cell that are exact to at least twice the degree less one, which keeps the full order. */
export function cellSamples(space: Space): Samples {
  const { dimension: d, degree } = space;
  if (degree === 1) return withBasis(space, { points: [Array(d + 1).fill(1 / (d + 1))], weights: [1] });
  return withBasis(space, symmetricQuadrature(d, d === 2 ? 2 * degree : 2 * degree - 1));
}

/** Points on the face opposite each vertex. */
export function faceSamples(space: Space): Samples[] {
  const { points, weights } = simplexQuadrature(space.dimension - 1, 2 * space.degree);
  return Array.from(
    { length: space.dimension + 1 },
    (_, opposite) => withBasis(space, { points: points.map((point) => point.toSpliced(opposite, 0, 0)), weights }),
  );
}

/** The place of a barycentric point of a cell. */
export function placeIn(
  { dimension: d, element, points, cellPoints }: Space,
  cell: number,
  at: readonly number[],
): Point {
  const along = (axis: number): number =>
    axis < d
      ? at.reduce((sum, share, k) => sum + share * points[cellPoints[cell * element.size + k] * d + axis], 0)
      : 0;
  return { x: along(0), y: along(1), z: along(2) };
}
