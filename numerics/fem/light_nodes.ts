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

/**
 * At each node, ghosts too, 1 if its weight cannot serve as a volume. On even cells such a weight is zero or negative. On
 * others it may be a little above zero. Every rank must call it.
 */
export function lightNodes({ space, nodes, weights, subMesh: { mass }, uneven }: Operators): Int32Array {
  const isLight = markByPlace(space, Float64Array.from(space.element.weights));
  if (!uneven) return isLight;
  using marks = nodes.borrow(1);
  weights.forEach((weight, node) => marks.data[node] = Number(isLight[node] || weight < LIGHTEST * mass[node]));
  marks.exchange();
  return Int32Array.from(marks.data);
}
