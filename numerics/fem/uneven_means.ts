// Local means in an uneven cell, whose sample points stand for unequal volumes. The nodes' shares of them then no longer
// add up to the cell's integral, so the mixed nodes go a little further towards one side of the jump.
import type { Field } from "../linalg/field.ts";
import { CellRule, ruleAt } from "./cell_rule.ts";
import type { Operators } from "./operators.ts";

/** A node with less of its cell's volume than this has none but for round-off. */
const LEAST_SHARE = 1e-9;

/** Writes a function's values at a place. */
export type Evaluator = (place: Float64Array, values: Float64Array) => void;

/** Equally weighted points of the reference cell, and their parts in the nodes' means. */
export interface NodeShares {
  /** In barycentric coordinates, one after another. */
  readonly points: Float64Array;
  /** For each node, the share of each point in its mean. The shares of one node sum to 1. */
  readonly shares: Float64Array;
}

/** Differences from the first of the values keep a uniform component exactly so. */
function meanOf(samples: readonly Float64Array[], weightOf: (q: number) => number): Float64Array {
  const [first] = samples, sums = new Float64Array(first.length);
  let whole = 0;
  samples.forEach((values, q) => {
    const weight = weightOf(q);
    whole += weight;
    for (let c = 0; c < sums.length; c++) sums[c] += weight * (values[c] - first[c]);
  });
  return sums.map((sum, c) => first[c] + sum / whole);
}

/** Moves some means towards one of the samples, until they have, by their weights, what is `lacking`. That is exact for two states. */
function makeUp(
  means: readonly Float64Array[],
  weights: readonly number[],
  lacking: Float64Array,
  samples: readonly Float64Array[],
): void {
  const extremes = Array.from(lacking, (lack, c) => {
    const by = (sign: number): Float64Array =>
      samples.reduce((best, next) => sign * next[c] > sign * best[c] ? next : best);
    const [far, near] = [by(-Math.sign(lack)), by(Math.sign(lack))];
    return { c, far, near, size: Math.abs(near[c] - far[c]) / (Math.abs(near[c]) + Math.abs(far[c])) || 0 };
  });
  const { c, far, near, size } = extremes.reduce((best, next) => next.size > best.size ? next : best);
  const nearness = means.map((mean) => (mean[c] - far[c]) / (near[c] - far[c]));
  const room = means.reduce((sum, mean, n) => sum + weights[n] * nearness[n] * (near[c] - mean[c]), 0);
  const share = size > 0 && lacking[c] / room > 0 ? Math.min(1, lacking[c] / room) : 0;
  if (share > 0) {
    means.forEach((mean, n) => mean.forEach((value, k) => mean[k] += share * nearness[n] * (near[k] - value)));
  }
}

/**
 * Prepares to add an uneven cell's part to the `change` that takes the owned nodes of `field` to their means. Nodes
 * without weight keep their values.
 */
export function unevenAverager(
  operators: Operators,
  { points, shares }: NodeShares,
  field: Field,
  change: Field,
  evaluate: Evaluator,
): (cell: number) => void {
  const { space, space: { dimension: d, element, cellNodes }, uneven, cellVolumes, weights } = operators,
    { size } = element;
  const { data: u, stride, width } = field, count = points.length / (d + 1);
  const samples = Array.from({ length: count }, () => new Float64Array(width));
  const rule = new CellRule(
    space,
    element,
    ruleAt(samples.map((_, q) => [...points.subarray(q * (d + 1), (q + 1) * (d + 1))])),
  );
  return (cell) => {
    const { places, weights: volumes } = rule.moveTo(cell), nodes = cellNodes.subarray(cell * size, (cell + 1) * size);
    samples.forEach((values, q) => evaluate(places.slice(q * d, (q + 1) * d), values));
    const own = uneven!.shares.subarray(uneven!.places[cell] * size), lacking = meanOf(samples, (q) => volumes[q]);
    const heavy = [...nodes.keys()].filter((a) => element.weights[a] > 0 && own[a] > LEAST_SHARE);
    const means = heavy.map((a) => meanOf(samples, (q) => shares[a * count + q] * volumes[q]));
    nodes.forEach((node, a) =>
      lacking.forEach((_, c) => lacking[c] -= own[a] * (means[heavy.indexOf(a)]?.[c] ?? u[node * stride + c]))
    );
    makeUp(means, heavy.map((a) => own[a]), lacking, samples);
    heavy.forEach((a, n) => {
      const part = nodes[a] < space.owned ? Math.min(1, cellVolumes[cell] * own[a] / weights[nodes[a]]) : 0;
      means[n].forEach((mean, c) => change.data[nodes[a] * stride + c] += part * (mean - u[nodes[a] * stride + c]));
    });
  };
}
