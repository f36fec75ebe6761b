import assert from "node:assert/strict";
import { Field } from "../../../numerics/linalg/field.ts";
import { compileFormulas, componentsOf } from "../../../numerics/linalg/formula.ts";
import { assertClose, operatorsOn, randomField, unitMesh } from "../fem/fixtures.ts";

const operators = await operatorsOn(unitMesh(1), 12, 1), { heap, total } = operators.nodes;

Deno.test("formulas agree with a plain loop, on even and odd ranges, and leave the other nodes alone", () => {
  const x = randomField(operators, 3, 1),
    s = randomField(operators, 1, 2),
    y = new Field(operators.nodes, 2),
    z = heap.floats(total);
  const evaluate = compileFormulas(
    heap,
    { ...componentsOf("x", x), s, y: [y, 1], z },
    `a = x0 - x1 - 2 * -x2 / 4e-1 / t
    y = a < s ? min(a, x1, 0.25) : s >= 0 ? sqrt(abs(a + s)) : max(x0, -x0) * (1 + t)

    z = y * y
    sum += z
    count += 1`,
    ["t"],
  );
  for (const [first, end] of [[0, total], [3, 9], [4, 5], [2, 2]]) {
    y.clear();
    const [sum, count] = evaluate(first, end, 1.5);
    const plain = Array.from({ length: total }, (_, i) => {
      const [x0, x1, x2] = [0, 1, 2].map((c) => x.view.get(i, c)), a = x0 - x1 + 2 * x2 / 0.4 / 1.5, b = s.data[i];
      if (i < first || i >= end) return 0;
      return a < b ? Math.min(a, x1, 0.25) : b >= 0 ? Math.sqrt(Math.abs(a + b)) : Math.abs(x0) * 2.5;
    });
    assertClose(y.data, plain.flatMap((value) => [0, value]), 1e-14);
    assertClose(z.subarray(first, end), plain.slice(first, end).map((value) => value ** 2), 1e-14);
    assertClose([sum, count], [plain.reduce((sum, value) => sum + value ** 2, 0), end - first], 1e-13);
  }
});

Deno.test("a formula that cannot be right is refused", () => {
  const y = heap.floats(total);
  assert.throws(() => compileFormulas(heap, { y }, "y = x"), /"x", which has no value/);
  assert.throws(() => compileFormulas(heap, { y }, "y = (y + 1"), /lacks "\)"/);
  assert.throws(() => compileFormulas(heap, { y }, "y = y ^ 2"), /"\^" left over/);
  assert.throws(() => compileFormulas(heap, { y: y.slice() }, "y = 1"), /not in the heap/);
});
