import assert from "node:assert/strict";
import { defineScenario, dirichlet, InputError, run, scalarLaw, type ScalarLawOptions } from "alfven";
import { assertClose, unitMesh } from "../../numerics/fem/fixtures.ts";

function tube(law: ScalarLawOptions, initial: (x: number) => number, inflow = initial(0), dimension = 1) {
  return defineScenario({
    name: "tube",
    mesh: unitMesh(dimension),
    nodes: dimension === 1 ? 200 : 4,
    endTime: 0.4,
    initial: ({ x }) => ({ q: initial(x) }),
    plugins: [scalarLaw(law), dirichlet({ on: "all", values: ({ x }) => ({ q: x === 0 ? inflow : initial(x) }) })],
  });
}

Deno.test("the numerical wave speed is the derivative's, in any units", async () => {
  const flux = (q: number, unit: number) => unit * Math.exp(q / unit), ramp = (x: number) => Math.cos(3 * x);
  const given = await run(tube({ flux: (q) => flux(q, 1), speed: Math.exp }, ramp));
  for (const unit of [1e-12, 1e9]) {
    const { fields } = await run(tube({ flux: (q) => flux(q, unit) }, (x) => unit * ramp(x)));
    assertClose(fields.q.data.map((q) => q / unit), given.fields.q.data, 1e-6);
  }
});

Deno.test("a flux that is not convex gets the entropy solution, though its speed is zero at every node", async () => {
  const flux = (q: number) => q * q / (q * q + (1 - q) ** 2);
  // Buckley and Leverett: a rarefaction down to 1 / sqrt(2), where the tangent through the origin touches the flux.
  const front = 0.2 + 0.4 * flux(Math.SQRT1_2) / Math.SQRT1_2;
  const { points, fields: { q } } = await run(tube({ flux }, (x) => x < 0.2 ? 1 : 0), {
    viscosity: "first-order",
    nodes: 800,
  });
  const at = (x: number) => q.get(points.data.findIndex((place) => Math.abs(place - x) < 1 / 1600 + 1e-9));
  assertClose([at(front - 0.02), at(front + 0.02)], [Math.SQRT1_2, 0], 0.04);
});

Deno.test("the speed follows values that only come in through the boundary", async () => {
  const flux = (q: number) => q * q / (q * q + (1 - q) ** 2);
  const { fields: { q } } = await run(tube({ flux }, () => 0, 1), { viscosity: "first-order" });
  assertClose([q.data.reduce((sum, value) => sum + value) / 200], [0.4], 0.02);
});

Deno.test("the limiter keeps a scalar positive when asked", async () => {
  const pulse = (x: number) => Math.abs(x - 0.3) < 0.1 ? 1 : 1e-6;
  const free = await run(tube({ flux: (q) => q }, pulse));
  const kept = await run(tube({ flux: (q) => q, positive: true }, pulse));
  assert.ok(Math.min(...free.fields.q.data) < 0 && kept.summary.min.q > 0);
});

Deno.test("a flux of the wrong shape is refused with its cause", async () => {
  const refused = (law: ScalarLawOptions, cause: RegExp) =>
    assert.rejects(run(tube(law, () => 1, 1, 2)), (error) => error instanceof InputError && cause.test(error.message));
  await refused({ flux: (q) => q }, /"flux" for q = 1 at .* is 1\. Return a list of 2/);
  await refused({ flux: (q) => [q, NaN] }, /is \[1, NaN\]/);
  await refused({ flux: (q) => [q, q], speed: () => [1] }, /"speed"/);
  assert.throws(() => scalarLaw({} as ScalarLawOptions), /needs "flux"/);
});
