import type { Point } from "../mesh/mesh.ts";
import type { BoundaryFace } from "./boundary.ts";
import type { Operators } from "./operators.ts";
import { type Quadrature, simplexQuadrature } from "./quadrature.ts";
import type { Space } from "./space.ts";

/** Writes the coordinates of a barycentric point of a cell to `place`. */
export function placeIn(space: Space, cell: number, point: ArrayLike<number>, place: Float64Array): void {
  const { dimension: d, points, cellPoints, element: { size } } = space;
  for (let axis = 0; axis < d; axis++) {
    let x = 0;
    for (let k = 0; k <= d; k++) x += point[k] * points[cellPoints[cell * size + k] * d + axis];
    place[axis] = x;
  }
}

/** A point of a quadrature rule. One object serves all points in turn. */
export interface QuadraturePoint extends Point {
  /** Its cell. Those from `space.ownedCells` on belong to other ranks. */
  readonly cell: number;
  /** The cell's nodes. */
  readonly nodes: Int32Array;
  /** The length, area or volume that it stands for. */
  readonly weight: number;
  /** The basis function of each of the nodes. */
  readonly basis: readonly number[];
  /** On a face, the outward unit normal. */
  readonly normal?: readonly number[];
  /** The derivative of the basis function of `nodes[a]` along an axis. */
  slope(a: number, axis: number): number;
}

/** The rule on the face opposite a vertex, in the cell's barycentric coordinates. */
export function faceQuadrature(dimension: number, degree: number, opposite: number): Quadrature {
  const { points, weights } = simplexQuadrature(dimension - 1, degree);
  return { points: points.map((point) => point.toSpliced(opposite, 0, 0)), weights };
}

/** Visits the points of a rule that is exact to `degree`, in all this rank's cells, or else on some `faces`. */
export function forEachPoint(
  operators: Operators,
  { degree, faces }: { degree: number; faces?: readonly BoundaryFace[] },
  visit: (point: QuadraturePoint) => void,
): void {
  const { space, cellVolumes, cellGradients } = operators, { dimension: d, element, cellNodes } = space;
  const tabulate = ({ points, weights }: Quadrature) =>
    points.map((at, q) => ({ at, share: weights[q], basis: element.values(at), slopes: element.slopes(at) }));
  const place = new Float64Array(3);
  let slopes: number[][] = [];
  const point: { -readonly [Key in keyof QuadraturePoint]: QuadraturePoint[Key] } = {
    ...{ x: 0, y: 0, z: 0, cell: 0, nodes: cellNodes, weight: 0, basis: [], normal: undefined },
    slope: (a, axis) =>
      slopes.reduce((sum, along, m) => sum + along[a] * cellGradients[(point.cell * d + m) * d + axis], 0),
  };
  function visitCell(cell: number, size: number, rule: ReturnType<typeof tabulate>): void {
    point.cell = cell;
    point.nodes = cellNodes.subarray(cell * element.size, (cell + 1) * element.size);
    for (const sample of rule) {
      placeIn(space, cell, sample.at, place);
      point.x = place[0];
      point.y = place[1];
      point.z = place[2];
      point.weight = sample.share * size;
      point.basis = sample.basis;
      slopes = sample.slopes;
      visit(point);
    }
  }
  if (!faces) {
    const rule = tabulate(simplexQuadrature(d, degree));
    return cellVolumes.forEach((volume, cell) => visitCell(cell, volume, rule));
  }
  const rules = Array.from({ length: d + 1 }, (_, opposite) => tabulate(faceQuadrature(d, degree, opposite)));
  for (const { cell, opposite, area, normal } of faces) {
    point.normal = normal;
    visitCell(cell, area, rules[opposite]);
  }
}
