import type { Point } from "../mesh/mesh.ts";
import type { BoundaryFace } from "./boundary.ts";
import { CellRule } from "./cell_rule.ts";
import type { Operators } from "./operators.ts";
import { faceQuadrature, type Quadrature, simplexQuadrature } from "./quadrature.ts";
import { isCurved, type Space } from "./space.ts";

/** Writes the coordinates of a barycentric point of a cell to `place`. */
export function placeIn(space: Space, cell: number, point: ArrayLike<number>, place: Float64Array): void {
  const { dimension: d, points, cellPoints, element, element: { size } } = space;
  const shares = isCurved(space, cell) ? element.values(Array.from(point)) : point;
  for (let axis = 0, count = shares === point ? d + 1 : size; axis < d; axis++) {
    let x = 0;
    for (let k = 0; k < count; k++) x += shares[k] * points[cellPoints[cell * size + k] * d + axis];
    place[axis] = x;
  }
}

/** A point of a quadrature rule. One object serves all points in turn. */
export interface QuadraturePoint extends Point {
  /** Its cell. Those from `space.ownedCells` on belong to other ranks. */
  readonly cell: number;
  /** The cell's nodes. */
  readonly nodes: Int32Array;
  /** The length, area or volume that it stands for. In r-z, that of a ring. */
  readonly weight: number;
  /** The basis function of each of the nodes. */
  readonly basis: readonly number[];
  /** On a face, the outward unit normal. */
  readonly normal?: readonly number[];
  /** The derivative of the basis function of `nodes[a]` along an axis. */
  slope(a: number, axis: number): number;
}

/** Visits the points of a rule that is exact to `degree` on straight cells, in all this rank's cells, or else on some `faces`. */
export function forEachPoint(
  operators: Operators,
  { degree, faces }: { degree: number; faces?: readonly BoundaryFace[] },
  visit: (point: QuadraturePoint) => void,
): void {
  const { space, cellVolumes, cellGradients, uneven } = operators, { dimension: d, element, cellNodes } = space;
  const tabulate = (quadrature: Quadrature) => ({
    onUneven: uneven && new CellRule(space, element, quadrature),
    samples: quadrature.points.map((at, q) => (
      { at, share: quadrature.weights[q], basis: element.values(at), slopes: element.slopes(at) }
    )),
  });
  const place = new Float64Array(3), exactness = space.isAxisymmetric ? degree + 1 : degree;
  let slopes: number[][] = [], gradients = cellGradients, first = 0;
  const point: { -readonly [Key in keyof QuadraturePoint]: QuadraturePoint[Key] } = {
    ...{ x: 0, y: 0, z: 0, cell: 0, nodes: cellNodes, weight: 0, basis: [], normal: undefined },
    slope: (a, axis) => slopes.reduce((sum, along, m) => sum + along[a] * gradients[first + m * d + axis], 0),
  };
  function visitCell(cell: number, { onUneven, samples }: ReturnType<typeof tabulate>, face?: BoundaryFace): void {
    const rule = uneven && uneven.places[cell] >= 0 ? onUneven!.moveTo(cell) : undefined;
    point.cell = cell;
    point.nodes = cellNodes.subarray(cell * element.size, (cell + 1) * element.size);
    gradients = rule?.gradients ?? cellGradients;
    samples.forEach((sample, q) => {
      if (rule) place.set(rule.places.subarray(q * d, (q + 1) * d));
      else placeIn(space, cell, sample.at, place);
      const there = face && rule ? rule.onFace(q, face.opposite) : face;
      point.x = place[0];
      point.y = place[1];
      point.z = place[2];
      point.weight = there ? sample.share * there.area : rule?.weights[q] ?? sample.share * cellVolumes[cell];
      point.normal = there?.normal;
      point.basis = sample.basis;
      slopes = sample.slopes;
      first = (rule ? q : cell) * d * d;
      visit(point);
    });
  }
  if (!faces) {
    const rule = tabulate(simplexQuadrature(d, exactness));
    return cellVolumes.forEach((_, cell) => visitCell(cell, rule));
  }
  const rules = Array.from({ length: d + 1 }, (_, opposite) => tabulate(faceQuadrature(d, exactness, opposite)));
  for (const face of faces) visitCell(face.cell, rules[face.opposite], face);
}
