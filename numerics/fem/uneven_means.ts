// Local means in an uneven cell. Its sample points stand for unequal volumes, so a node's share of them covers a volume
// that differs a little from the node's weight. The nodes that cover too much pool the excess, and the others draw on it.
import { CellRule, ruleAt } from "./cell_rule.ts";
import { isLight } from "./light_nodes.ts";
import type { Operators } from "./operators.ts";

/** Writes a function's values at a place. */
export type Evaluator = (place: Float64Array, values: Float64Array) => void;

/**
 * Prepares to set `means`, node by node, for an uneven cell. `points` are barycentric, and `shares` are each node's of them
 * in an even cell. The result says what part of each owned node's weight lies in the cell, or NaN for a light one.
 */
export function unevenAverager(
  operators: Operators,
  { points, shares }: Record<"points" | "shares", Float64Array>,
  width: number,
  evaluate: Evaluator,
): (cell: number, means: Float64Array) => number[] {
  const { space, space: { dimension: d, element, cellNodes }, uneven, cellVolumes, weights } = operators,
    { size } = element;
  const count = points.length / (d + 1), samples = new Float64Array(count * width), pool = new Float64Array(width);
  const rule = new CellRule(
    space,
    element,
    ruleAt(Array.from({ length: count }, (_, q) => [...points.subarray(q * (d + 1), (q + 1) * (d + 1))])),
  );
  const place = new Float64Array(d), values = new Float64Array(width);
  return (cell, means) => {
    rule.moveTo(cell);
    for (let q = 0; q < count; q++) {
      for (let axis = 0; axis < d; axis++) place[axis] = rule.places[q * d + axis];
      evaluate(place, values);
      for (let c = 0; c < width; c++) samples[q * width + c] = values[c];
    }
    const wanted = uneven!.shares.subarray(uneven!.places[cell] * size);
    let pooled = 0;
    means.fill(0), pool.fill(0);
    const excesses = element.weights.map((weight, a) => {
      let sum = 0;
      // Differences from one sample keep a uniform component exactly so.
      for (let q = 0; q < count; q++) {
        const share = shares[a * count + q] * rule.weights[q];
        sum += share;
        for (let c = 0; c < width; c++) means[a * width + c] += share * (samples[q * width + c] - samples[c]);
      }
      const excess = weight * sum * count / rule.volume - wanted[a];
      pooled += Math.max(0, excess);
      for (let c = 0; c < width; c++) pool[c] += Math.max(0, excess) * (means[a * width + c] /= sum);
      return excess;
    });
    return excesses.map((excess, a) => {
      const node = cellNodes[cell * size + a], isHeavy = node < space.owned && !isLight(operators, node, a);
      const drawn = isHeavy && excess < 0 && pooled > 0 ? -excess / wanted[a] : 0;
      for (let c = 0, at = a * width; c < width; c++, at++) {
        means[at] += samples[c] + (drawn && drawn * (pool[c] / pooled - means[at]));
      }
      return isHeavy ? Math.max(0, cellVolumes[cell] * wanted[a] / weights[node]) : NaN;
    });
  };
}
