import assert from "node:assert/strict";
import { fastestWave } from "../../../numerics/fem/fastest_wave.ts";
import { Field } from "../../../numerics/linalg/field.ts";
import { rectangle } from "../../../numerics/mesh/structured.ts";
import { assertClose, fieldOf, operatorsOn, randomField, shaken, unitMesh } from "./fixtures.ts";

function solved(operators, load) {
  const [x, y] = [0, 1].map(() => new Field(operators.nodes, load.width));
  operators.correctedMass.draft(y, load);
  operators.correctedMass.finish(x, y, load);
  return [x, y];
}

for (const dimension of [1, 2, 3]) {
  Deno.test(`the corrected mass is symmetric, and gives the account that the limiter needs: ${dimension}D`, async () => {
    const operators = await operatorsOn(shaken(unitMesh(dimension)), 4, 1), { weights, mass } = operators;
    const [a, b, work] = [1, 2, 3].map((seed) => randomField(operators, 1, seed));
    const [x, y] = solved(operators, a);
    assertClose([x.dot(b) / a.dot(solved(operators, b)[0])], [1], 1e-12);
    mass.multiply(work, y);
    assertClose(
      weights.map((w, i) => w * x.data[i]),
      weights.map((w, i) => a.data[i] + w * y.data[i] - work.data[i]),
      1e-13,
    );
    operators.correctedMass.finish(work, y, a, 3, [[2, b], [-1, a]]);
    assertClose(work.data, x.data.map((value, i) => 3 * value + 2 * b.data[i] - a.data[i]), 1e-10);
  });
}

Deno.test("on a wave, it errs in the fourth order of the spacing", async () => {
  const errors = [];
  for (const across of [32, 64]) {
    const operators = await operatorsOn(unitMesh(1, true), across, 1), load = new Field(operators.nodes, 1);
    const wave = fieldOf(operators, 1, ([x]) => Math.cos(2 * Math.PI * x));
    operators.mass.multiply(load, wave);
    errors.push(Math.max(...solved(operators, load)[0].data.map((value, i) => Math.abs(value - wave.data[i]))));
  }
  assertClose([Math.log2(errors[0] / errors[1])], [4], 0.05);
});

Deno.test("the fastest wave is that of the Fourier analysis on a line, and slower on alternating diagonals", async () => {
  // sin(k) (1 + A + 2 A^2) with A = (1 - cos(k)) / 3.
  const frequencies = Array.from({ length: 1000 }, (_, n) => {
    const k = Math.PI * n / 1000, A = (1 - Math.cos(k)) / 3;
    return Math.sin(k) * (1 + A + 2 * A * A);
  });
  assertClose([fastestWave(await operatorsOn(unitMesh(1, true), 200, 1))], [Math.max(...frequencies)], 0.01);
  const on = async (diagonals) =>
    1 / fastestWave(await operatorsOn(rectangle({ x: [0, 1], y: [0, 1], diagonals }), 40, 1));
  assertClose([await on("parallel"), await on("alternating")], [0.57, 0.69], 0.01);
  assert.equal(fastestWave(await operatorsOn(unitMesh(2), 1, 1)), 0);
});
