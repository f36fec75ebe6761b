import type { Field } from "../linalg/field.ts";
import type { Operators } from "./operators.ts";
import { statisticsMeter } from "./statistics.ts";

/**
 * Gives each component of a field a mean over the domain. Every node goes the same share of the way to the highest
 * value on its patch, or the lowest, so uniform regions stay as they are and no new extremum arises. If the whole way is
 * not enough, the field is scaled in proportion to its size. Returns each change, relative to the mean size.
 * Every rank must call it.
 */
export function restoreMeans(operators: Operators, field: Field, means: ArrayLike<number>): number[] {
  const { weights, subMesh: { pattern }, nodes, space: { whole } } = operators, { data: u, stride, width } = field;
  const { mean } = statisticsMeter(operators, field)(field);
  using highest = nodes.borrow(width), lowest = nodes.borrow(width);
  pattern.overPatches("max", highest, field);
  pattern.overPatches("min", lowest, field);
  const changes: number[] = [];
  for (let c = 0; c < width; c++) {
    const lack = (means[c] - mean[c]) * whole.volume, { data: aims } = lack > 0 ? highest : lowest;
    // A node of negative weight would work against the others.
    const movable = (visit: (at: number, weight: number) => void): void =>
      weights.forEach((weight, node) => weight > 0 && visit(node * stride + c, weight));
    const sums = new Float64Array(2);
    movable((at, weight) => {
      sums[0] += weight * (aims[at] - u[at]);
      sums[1] += weight * Math.abs(u[at]);
    });
    nodes.comm.reduce(sums, "sum");
    const [room, size] = sums, share = Math.abs(lack) < Math.abs(room) ? lack / room : 1, rest = lack - share * room;
    movable((at) =>
      u[at] += share * (aims[at] - u[at]) + (size > 0 ? rest * Math.abs(u[at]) / size : rest / whole.volume)
    );
    changes.push(size > 0 ? Math.abs(lack) / size : 0);
  }
  field.exchange();
  return changes;
}
