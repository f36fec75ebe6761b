import { Field } from "../linalg/field.ts";
import { type Formula, formula, type Operand } from "./formula.ts";
import type { Operators } from "./operators.ts";

/**
 * In r-z: prepares to set a field to `base` plus a quotient by r. The `text` is the formula of the numerator, from what
 * is given at each call. On the axis, where that vanishes, a node takes the mean quotient of its neighbours off the axis.
 * The ghosts of the inputs must be current. Every rank must call the result.
 */
export function overRadiusAdder(
  operators: Operators,
  text: string,
): (result: Field, base: Field, given: Record<string, Operand>) => void {
  const { space: { coordinates, axisNodes, owned, total }, subMesh: { pattern: { start, columns } }, nodes } =
    operators;
  const overR = new Field(nodes, 1), onAxis = axisNodes.filter((node) => node < owned);
  for (let node = 0; node < total; node++) overR.data[node] = coordinates[2 * node] && 1 / coordinates[2 * node];
  const add: Formula = formula(operators, `result = base + overR * (${text})`, { overR });
  return (result, base, given) => {
    const { data: sum, stride } = result, { data: from } = base;
    add({ ...given, result, base }, 0, total);
    for (const node of onAxis) {
      let count = 0;
      for (let k = start[node]; k < start[node + 1]; k++) count += Number(overR.data[columns[k]] > 0);
      for (let k = start[node]; k < start[node + 1]; k++) {
        for (let c = 0, at = columns[k] * stride; c < stride && overR.data[columns[k]] > 0; c++) {
          sum[node * stride + c] += (sum[at + c] - from[at + c]) / count;
        }
      }
    }
    result.exchange();
  };
}
