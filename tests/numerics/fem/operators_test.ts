import assert from "node:assert/strict";
import { JumpDamper } from "../../../numerics/fem/gradient_jumps.ts";
import type { Operators } from "../../../numerics/fem/operators.ts";
import { PoissonSolver } from "../../../numerics/fem/poisson.ts";
import { Field } from "../../../numerics/linalg/field.ts";
import { rectangle, strip } from "../../../numerics/mesh/structured.ts";
import { assertClose, fieldOf, KINDS, operatorsOn, randomField, shaken, unitMesh } from "./fixtures.ts";

const inner = (x: number[]) => x.reduce((sum, part, axis) => sum + (axis + 1) * part, 0.5);
const integral = ({ weights }: Operators, { data }: Field) => weights.reduce((sum, w, i) => sum + w * data[i], 0);

function massNorm(operators: Operators, field: Field): number {
  const product = new Field(operators.nodes, field.width);
  operators.mass.multiply(product, field);
  return Math.sqrt(product.dot(field));
}

for (const { dimension, degree } of KINDS) {
  const kind = `${dimension}D P${degree}`, across = [12, 6, 3][dimension - 1];

  Deno.test(`${kind}: the operators differentiate a polynomial exactly on an irregular mesh`, async () => {
    const operators = await operatorsOn(shaken(unitMesh(dimension)), across, degree);
    const u = fieldOf(operators, 1, (x) => inner(x) ** degree);
    const [load, slope] = [0, 1].map(() => new Field(operators.nodes, dimension));
    operators.gradient(load, u);
    operators.massSolver.solve(slope, load, 1e-13);
    const exact = fieldOf(operators, dimension, (x, axis) => degree * (axis + 1) * inner(x) ** (degree - 1));
    assertClose(slope.data, exact.data, 1e-8);
    assertClose(
      [operators.weights.reduce((a, b) => a + b), operators.subMesh.mass.reduce((a, b) => a + b)],
      [1, 1],
      1e-13,
    );
  });

  Deno.test(`${kind}: a loose mass solve meets its tolerance and keeps the integral`, async () => {
    const operators = await operatorsOn(shaken(unitMesh(dimension, true)), across, degree);
    const exact = randomField(operators, 1, 1), guess = randomField(operators, 1, 2);
    const [load, x, error] = [0, 1, 2].map(() => new Field(operators.nodes, 1));
    operators.mass.multiply(load, exact);
    for (const tolerance of [0.3, 0.01]) {
      for (const share of [0, 1]) {
        operators.massSolver.solve(x, load, tolerance, share ? [[1, guess]] : []);
        assertClose([integral(operators, x)], [integral(operators, exact)], 1e-14);
        error.combine([share, guess], [-1, exact]);
        const before = massNorm(operators, error);
        error.combine([1, x], [-1, exact]);
        assert.ok(massNorm(operators, error) <= tolerance * before);
      }
    }
  });

  Deno.test(`${kind}: the jump damping spares polynomials, shrinks noise and conserves`, async () => {
    const operators = await operatorsOn(shaken(unitMesh(dimension)), across, degree),
      damper = new JumpDamper(operators);
    const speeds = fieldOf(operators, 1, ([x]) => 1 - x / 2), time = 1 / Math.max(...operators.subMesh.steepness);
    const smooth = fieldOf(operators, 1, (x) => inner(x) ** degree), kept = smooth.data.slice();
    damper.damp(smooth, time, speeds);
    assertClose(smooth.data, kept, 1e-10);
    const rough = randomField(operators, 1, 3), size = massNorm(operators, rough), total = integral(operators, rough);
    for (let i = 0; i < 20; i++) damper.damp(rough, time, speeds);
    assert.ok(massNorm(operators, rough) < 0.95 * size);
    assertClose([integral(operators, rough)], [total], 1e-14);
  });

  Deno.test(`${kind}: periodic images are one node`, async () => {
    for (const cells of [1, 2, 3]) {
      const { space } = await operatorsOn(unitMesh(dimension, true), cells, degree);
      assert.equal(space.whole.nodes, (cells * degree) ** dimension);
      assert.deepEqual(space.boundaries, []);
    }
  });
}

Deno.test("a strip is one cell high, with only its ends as boundaries", async () => {
  const { space } = await operatorsOn(strip({ x: [0, 1] }), 10, 3);
  assert.equal(space.whole.nodes, 31 * 3);
  assert.deepEqual(space.boundaries.map(({ name }) => name), ["left", "right"]);
});

Deno.test("the Poisson solver converges as fast on a fine mesh as on a coarse one", async () => {
  for (const [across, degree] of [[20, 1], [160, 1], [40, 3]]) {
    const operators = await operatorsOn(rectangle({ x: [0, 1], y: [0, 1] }), across, degree);
    const exact = fieldOf(operators, 1, ([x, y]) => Math.cos(3 * x) * y),
      stiffness = operators.assemble(operators.stiffnessTerms());
    const [load, x] = [0, 1].map(() => new Field(operators.nodes, 1));
    stiffness.multiply(load, exact);
    const energy = load.dot(exact);
    new PoissonSolver(operators).solve(x, load, 10);
    x.combine([1, x], [-1, exact]);
    stiffness.multiply(load, x);
    assert.ok(Math.sqrt(load.dot(x) / energy) < 1e-3, `${across} cells across`);
  }
});
