import { compiled } from "../kernels/compiled.ts";
import type { Operators } from "./operators.ts";
import type { Space } from "./space.ts";

/** Beside the axis, some nodes of cubic cells have less than this share of their weight on the sub-mesh. */
const LIGHTEST = 0.1;

const markByPlace = compiled(function markByPlace({ cellNodes, total }: Space, weights: Float64Array): Int32Array {
  const isLight = new Int32Array(total);
  for (let at = 0; at < cellNodes.length; at += weights.length) {
    for (let a = 0; a < weights.length; a++) isLight[cellNodes[at + a]] = Number(weights[a] <= 0);
  }
  return isLight;
});

const weighsLittle = ({ weights, subMesh }: Operators, node: number): boolean =>
  weights[node] < LIGHTEST * subMesh.mass[node];

/** Whether an owned node is light, which is the a-th of some cell. */
export function isLight(operators: Operators, node: number, a: number): boolean {
  return operators.space.element.weights[a] <= 0 || weighsLittle(operators, node);
}

/**
 * At each node, ghosts too, 1 if its weight cannot serve as a volume. On even cells such a weight is zero or negative. On
 * others it may be a little above zero. Every rank must call it.
 */
export function lightNodes(operators: Operators): Int32Array {
  const { space, nodes, uneven } = operators, byPlace = markByPlace(space, Float64Array.from(space.element.weights));
  if (!uneven) return byPlace;
  using marks = nodes.borrow(1);
  for (let node = 0; node < space.owned; node++) {
    marks.data[node] = Number(byPlace[node] || weighsLittle(operators, node));
  }
  marks.exchange();
  return Int32Array.from(marks.data);
}
