import assert from "node:assert/strict";
import { formula } from "../../../numerics/fem/formula.ts";
import { Field } from "../../../numerics/linalg/field.ts";
import { assertClose, operatorsOn, randomField, unitMesh } from "./fixtures.ts";

const operators = await operatorsOn(unitMesh(1), 12, 1), { heap, total } = operators.nodes;
const rowsOf = ({ view, width }: Field) =>
  Array.from({ length: total }, (_, i) => Array.from({ length: width }, (_, c) => view.get(i, c)));

Deno.test("formulas agree with a plain loop, on even and odd ranges, and leave the other nodes alone", () => {
  const x = randomField(operators, 3, 1), s = randomField(operators, 1, 2);
  const y = new Field(operators.nodes, 2), z = heap.floats(total), [x0, x1, x2] = x.components(0, 3);
  const evaluate = formula(
    operators,
    `a = x0 - x1 - 2 * -x2 / 4e-1 / t
    y = a < s ? min(min(a, x1), 0.25) : s >= 0 ? sqrt(abs(a + s)) : max(x0, -x0) * (1 + t)

    z = -y^2
    squares += -z
    count += 1`,
    { x0, x1, x2, s, y: y.component(1), z },
  );
  for (const [first, end] of [[0, total], [3, 9], [4, 5], [2, 2]]) {
    y.clear();
    const { squares, count } = evaluate({ t: 1.5 }, first, end);
    const plain = rowsOf(x).map(([x0, x1, x2], i) => {
      const a = x0 - x1 + 2 * x2 / 0.4 / 1.5, b = s.data[i];
      if (i < first || i >= end) return 0;
      return a < b ? Math.min(a, x1, 0.25) : b >= 0 ? Math.sqrt(Math.abs(a + b)) : Math.abs(x0) * 2.5;
    });
    assertClose(y.data, plain.flatMap((value) => [0, value]), 1e-14);
    assertClose(z.subarray(first, end), plain.slice(first, end).map((value) => -(value ** 2)), 1e-14);
    assertClose([squares, count], [plain.reduce((sum, value) => sum + value ** 2, 0), end - first], 1e-13);
  }
});

Deno.test("lists combine item by item, and a call may bring other fields and numbers", () => {
  const x = randomField(operators, 5, 1), y = new Field(operators.nodes, 2), worst = new Field(operators.nodes, 1);
  const evaluate = formula(
    operators,
    `y = isSquared ? dot(groups, groups) * weights : v^powers
    worst = largest(y)
    nothing += sum(none * 2)`,
    { y, worst, groups: [x.components(0, 1), x.components(2, 3)], isSquared: [false, true], powers: [3, 0], none: [] },
  );
  for (const [seed, weights] of [[2, [7, 2]], [3, [1, -1]]]) {
    const v = randomField(operators, 2, seed);
    assert.equal(evaluate({ v, weights }).nothing, 0);
    const plain = rowsOf(x).map((row, i) => [v.view.get(i, 0) ** 3, weights[1] * Math.hypot(...row.slice(2)) ** 2]);
    assertClose(y.data, plain.flat(), 1e-14);
    assertClose(worst.data, plain.map((row) => Math.max(...row)), 1e-14);
  }
  assert.throws(() => evaluate({ v: x, weights: [1, 1] }), /same names and shapes/);
  assert.throws(() => evaluate({ v: y, weights: [1, 1, 1] }), /same names and shapes/);
  assert.throws(() => evaluate({ v: y, weights: [1, 1] }, 0, total + 1), /runs to node/);
});

Deno.test("a formula that cannot be right is refused, with its line", () => {
  const operands = { y: heap.floats(total), pair: new Field(operators.nodes, 2), three: [1, 2, 3], c: 1 };
  const refusals = {
    "y = x": /In the formula "y = x", "x" has no value/,
    "y = (y + 1": /lacks "\)"/,
    "y = y % 2": /"%" is left over/,
    "y = y +": /ends too soon/,
    "y + 1": /must start with a name/,
    "y = exp(y)": /none of the functions/,
    "y = min(y)": /takes 2, not 1/,
    "y = y^0.5": /constant whole number/,
    "y = y < 1": /must be followed by "\?"/,
    "y = y ? 1 : 0": /must follow a comparison/,
    "y = pair": /has 1 items, not 2/,
    "pair = pair * three": /2 items meets one of 3/,
    "c = y": /cannot be set/,
  };
  for (const [text, message] of Object.entries(refusals)) assert.throws(formula(operators, text, operands), message);
  assert.throws(formula(operators, "y = 1", { y: operands.y.slice() }), /"y" must be a number, a field/);
});

Deno.test("a formula runs at a list of nodes, and finds a maximum", () => {
  const x = randomField(operators, 3, 1), y = new Field(operators.nodes, 3), s = new Field(operators.nodes, 1);
  const evaluate = formula(operators, "y = 2 * x\n s = sum(x)\n count += 1\n top max= x - 5", { x, y, s });
  for (const nodes of [Int32Array.of(7, 2, 11), heap.integers([0, 5]), Int32Array.of(total - 1), Int32Array.of()]) {
    [y, s].forEach((field) => field.clear());
    const { count, top } = evaluate({}, nodes), listed = rowsOf(x).map((row, i) => nodes.includes(i) ? row : [0, 0, 0]);
    assert.deepEqual(rowsOf(y), listed.map((row) => row.map((value) => 2 * value)));
    assertClose(s.data, listed.map(([a, b, c]) => a + b + c), 1e-15);
    assert.deepEqual([count, top], [nodes.length, Math.max(...[...nodes].flatMap((i) => listed[i])) - 5]);
  }
  assert.equal(evaluate().top, Math.max(...rowsOf(x).flat()) - 5);
  for (const stray of [total, -1]) {
    assert.throws(() => evaluate({}, Int32Array.of(1, stray)), /not all its arrays have/);
  }
  assert.throws(formula(operators, "a += s\n a max= s", { s }), /both a sum and a maximum/);
});
