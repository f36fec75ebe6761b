import assert from "node:assert/strict";
import { ViscousForm } from "../../../numerics/fem/viscous_form.ts";
import { Field } from "../../../numerics/linalg/field.ts";
import { assertClose, fieldOf, KINDS, operatorsOn, random, randomField, shaken, unitMesh } from "./fixtures.ts";

for (const dimension of [1, 2, 3]) {
  Deno.test(`${dimension}D: the paper's lemma gives the viscous matrix on any cells`, async () => {
    const operators = await operatorsOn(shaken(unitMesh(dimension)), 3, 1), { cellNodes, total } = operators.space;
    const eps = fieldOf(operators, 1, (_x, _c, node) => 2 + random(node)), form = new ViscousForm(operators);
    form.update(eps);
    const alpha = 2 / (dimension + 1), gamma = 2 * dimension / (dimension + 1);
    const u = randomField(operators, 1, 1), actual = new Field(operators.nodes, 1), expected = new Float64Array(total);
    operators.cellVolumes.forEach((volume, cell) => {
      const nodes = [...cellNodes.subarray(cell * (dimension + 1), (cell + 1) * (dimension + 1))];
      const mean = nodes.reduce((sum, node) => sum + eps.data[node], 0) / nodes.length;
      for (const i of nodes) {
        for (const j of nodes) expected[i] += (i === j ? gamma : -alpha) * mean * volume * u.data[j];
      }
    });
    form.matrix.multiply(actual, u);
    assertClose(actual.data, expected, 1e-14);
  });
}

Deno.test("the viscous form is the integral of |J^T grad u|^2, with J from the equilateral simplex", async () => {
  for (const { dimension, degree } of KINDS) {
    const operators = await operatorsOn(shaken(unitMesh(dimension)), 2, degree), form = new ViscousForm(operators);
    const linear = (x: ArrayLike<number>) => Array.from(x).reduce((sum, part, axis) => sum + (axis + 1) * part, 0);
    const u = fieldOf(operators, 1, linear),
      product = new Field(operators.nodes, 1),
      { cellNodes, element } = operators.space;
    form.update(fieldOf(operators, 1, () => 1));
    form.matrix.multiply(product, u);
    // The unit edges e of an equilateral simplex give sum(e e^T) = (d + 1) / 2 times the identity.
    const expected = operators.cellVolumes.reduce((sum, volume, cell) => {
      const corners = [...cellNodes.subarray(cell * element.size).subarray(0, dimension + 1)].map((node) =>
        u.data[node]
      );
      const overEdges = corners.reduce((s, a, i) => corners.slice(0, i).reduce((t, b) => t + (a - b) ** 2, s), 0);
      return sum + volume * 2 / (dimension + 1) * overEdges;
    }, 0);
    assertClose([product.dot(u)], [expected], 1e-11);
  }
});

Deno.test("the decay rate that limits the step bounds the true one closely", async () => {
  for (const { dimension, degree } of KINDS) {
    const operators = await operatorsOn(unitMesh(dimension, true), 4, degree), form = new ViscousForm(operators);
    const bound = form.update(fieldOf(operators, 1, () => 3));
    const mode = randomField(operators, 1, 1), load = new Field(operators.nodes, 1);
    for (let i = 0; i < 60; i++) {
      form.matrix.multiply(load, mode, 1 / Math.sqrt(mode.dot(mode)));
      operators.massSolver.solve(mode, load, 1e-6);
    }
    const rate = Math.sqrt(mode.dot(mode));
    assert.ok(rate <= 1.001 * bound && rate > 0.9 * bound, `${dimension}D P${degree}: ${rate} against ${bound}`);
  }
});
