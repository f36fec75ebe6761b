import assert from "node:assert/strict";
import { CellMatrix } from "../../../numerics/fem/cell_matrix.ts";
import { ViscousForm } from "../../../numerics/fem/viscous_form.ts";
import { Field } from "../../../numerics/linalg/field.ts";
import { multiplySum } from "../../../numerics/linalg/matrix.ts";
import { assertClose, fieldOf, KINDS, operatorsOn, random, randomField, shaken, unitMesh } from "./fixtures.ts";

/** The sum of some products, from the matrices' entries. */
function fromEntries(operators, matrices, fields) {
  const { start, columns } = matrices[0].pattern;
  return fieldOf(operators, fields[0].width, (_, c, row) => {
    let sum = 0;
    for (let k = start[row]; k < start[row + 1]; k++) {
      matrices.forEach((matrix, t) => sum += matrix.value(row, k - start[row]) * fields[t].view.get(columns[k], c));
    }
    return sum;
  }).data;
}
const assertAlike = (actual, expected, what) =>
  assertClose(actual, expected, 1e-12 * Math.max(...expected.map(Math.abs)), what);

for (
  const [name, mesh, across] of [["an uneven mesh", shaken(unitMesh(2)), 5], [
    "a narrow periodic one",
    unitMesh(2, true),
    2,
  ]]
) {
  Deno.test(`products cell by cell are those of the assembled matrices, on ${name}`, async () => {
    const operators = await operatorsOn(mesh, across, 3), { mass, roughInverseMass, derivative } = operators;
    assert.ok(mass instanceof CellMatrix);
    for (const width of [1, 3, 6]) {
      const [x, w, y] = [1, 2, 3].map((seed) => randomField(operators, width, seed));
      for (const matrix of [mass, roughInverseMass, derivative[1]]) {
        matrix.multiply(y, x);
        assertAlike(y.data, fromEntries(operators, [matrix], [x]), "one");
      }
      multiplySum(y, derivative, [x, w], 1);
      assertAlike(y.data, fromEntries(operators, derivative, [x, w]), "shared references");
      multiplySum(y, [mass, roughInverseMass], [x, w], 1);
      assertAlike(y.data, fromEntries(operators, [mass, roughInverseMass], [x, w]), "unlike scales");
    }
    const scalar = randomField(operators, 1, 4), gradient = randomField(operators, 2, 5);
    operators.gradient(gradient, scalar);
    derivative.forEach((matrix, axis) =>
      assertAlike(
        gradient.data.filter((_, k) => k % 2 === axis),
        fromEntries(operators, [matrix], [scalar]),
        "component",
      )
    );
    const { start, columns } = mass.pattern;
    assertAlike(
      roughInverseMass.diagonal(),
      scalar.data.map((_, i) => roughInverseMass.value(i, columns.indexOf(i, start[i]) - start[i])),
    );
  });
}

for (const { dimension, degree } of KINDS) {
  Deno.test(`a viscosity that moves about leaves no trace where it was: ${dimension}D P${degree}`, async () => {
    // The largest mesh has enough rows of one length for straight-line code.
    const across = dimension === 2 && degree === 1 ? 70 : dimension === 3 ? 3 : 8;
    const operators = await operatorsOn(unitMesh(dimension), across, degree), form = new ViscousForm(operators);
    const [x, w] = [1, 2].map((seed) => randomField(operators, 4, seed)), y = new Field(operators.nodes, 4);
    if (degree > 1) form.smoothMetric();
    for (const isViscous of [(at) => at < 0.2, () => true, (at) => at > 0.8, () => false]) {
      form.update(fieldOf(operators, 1, ([at], _, node) => isViscous(at) ? 2 + random(node) : 0));
      const whole = operators.assemble(form.terms), [slope] = operators.derivative;
      multiplySum(y, [slope, form.matrix], [w, x], 1);
      assertAlike(y.data, fromEntries(operators, [slope, whole], [w, x]), "in a sum");
      form.matrix.multiply(y, x);
      assertAlike(y.data, fromEntries(operators, [whole], [x]), "alone");
      assertAlike(fromEntries(operators, [form.matrix], [x]), y.data, "its entries");
    }
  });
}
