import assert from "node:assert/strict";
import { defineScenario, forwardEuler, InputError, none, type Plugin, rk4, run, rungeKutta, scalarLaw } from "alfven";
import { rk46, ssprk3, ssprk54 } from "alfven";
import { unitMesh } from "../../numerics/fem/fixtures.ts";

const { cos, log2, PI, sin } = Math;
const CELLS = 8, tolerance = 1e-12;
const heun = rungeKutta({ a: [[], [1]], b: [1 / 2, 1 / 2], tolerance });
const threeEighths = rungeKutta({
  name: "three-eighths",
  a: [[0, 0, 0, 0], [1 / 3, 0, 0, 0], [-1 / 3, 1, 0, 0], [1, -1, 1, 0]],
  b: [1 / 8, 3 / 8, 3 / 8, 1 / 8],
  tolerance,
});

/** A wave on linear elements. It is exact in time at the speed that the consistent mass matrix gives it. */
const wave = {
  velocity: 1,
  source: () => 0,
  solution: (x: number, t: number) => sin(2 * PI * x - t * 3 * CELLS * sin(2 * PI / CELLS) / (2 + cos(2 * PI / CELLS))),
};
/** A uniform state under a source that is nonlinear and depends on time, which the higher order conditions need. */
const decay = {
  velocity: 0,
  source: (q: number, t: number) => -q * q * cos(t),
  solution: (_: number, t: number) => 1 / (1 + sin(t)),
};

async function errorOf(
  { velocity, source, solution }: typeof decay,
  integrator: Plugin,
  steps: number,
): Promise<number> {
  const driver: Plugin = {
    name: "driver",
    role: "physics",
    setup: ({ state, operators: { weights } }) => ({
      limitStep: () => 0.5 / steps,
      addLoad: (load, t) => weights.forEach((weight, i) => load.data[i] += weight * source(state.data[i], t)),
    }),
  };
  const { points, fields: { q }, summary } = await run(defineScenario({
    name: "order",
    mesh: unitMesh(1, true),
    nodes: CELLS,
    endTime: 0.5,
    cfl: 1,
    initial: ({ x }) => ({ q: solution(x, 0) }),
    plugins: [scalarLaw({ flux: (q) => velocity * q }), none("viscosity"), none("limiter"), integrator, driver],
  }));
  assert.equal(summary.steps, steps);
  return Math.hypot(...points.data.map((x, i) => q.get(i) - solution(x, 0.5)));
}

const METHODS = [
  [forwardEuler({ tolerance }), 1],
  [heun, 2],
  [ssprk3({ tolerance }), 3],
  [rk4({ tolerance }), 4],
  [ssprk54({ tolerance }), 4],
  [threeEighths, 4],
] as const;

for (const [integrator, order] of METHODS) {
  Deno.test(`${integrator.name} is of order ${order} in time`, async () => {
    for (const problem of [wave, decay]) {
      const rate = log2(await errorOf(problem, integrator, 48) / await errorOf(problem, integrator, 96));
      assert.ok(Math.abs(rate - order) < 0.15, `rate ${rate}`);
    }
  });
}

Deno.test("rk46 is of order 4 in its long steps, which reach sqrt(24)", async () => {
  assert.ok(Math.abs(rk46().stability!.waves - Math.sqrt(24)) < 0.02);
  // It judges a step by the waves, so these claim to be fast.
  const long = rk46({ tolerance }), { setup } = long;
  const forced: Plugin = {
    ...long,
    setup(sim) {
      const { advance } = setup!(sim)!;
      return { advance: (dt, retry) => (Object.assign(sim, { crossingRate: Infinity }), advance!(dt, retry)) };
    },
  };
  for (const problem of [wave, decay]) {
    const [coarse, fine] = [await errorOf(problem, forced, 12), await errorOf(problem, forced, 24)];
    assert.ok(Math.abs(log2(coarse / fine) - 4) < 0.15, `rate ${log2(coarse / fine)}`);
    assert.notEqual(coarse, await errorOf(problem, rk4({ tolerance }), 12));
  }
});

Deno.test("rk46 takes fewer steps to the same answer, and is rk4 when steps are short", async () => {
  const tube = (integrator: string) => run("brio-wu", { nodes: 180, integrator });
  const [long, classical] = [await tube("rk46"), await tube("rk4")], { rho } = classical.fields;
  assert.ok(long.summary.steps < 0.62 * classical.summary.steps);
  assert.ok(long.fields.rho.data.reduce((sum, value, i) => sum + Math.abs(value - rho.data[i]), 0) < 3e-3 * rho.size);
  // Without a viscosity, whose residual looks further back under an integrator that can take long steps.
  const wave = (integrator: string) =>
    run("alfven-wave", { nodes: 12, degree: 1, cfl: 1.3, viscosity: "none", integrator });
  assert.deepEqual((await wave("rk46:mass=consistent:tolerance=0.1")).fields.B.data, (await wave("rk4")).fields.B.data);
});

Deno.test("a tableau's stability is that of its polynomial", () => {
  assert.deepEqual(threeEighths.stability, rk4().stability);
  assert.ok(Math.abs(rk4().stability!.waves - 2 * Math.SQRT2) < 0.01);
  assert.equal(rk4().stability!.decay, 2.78);
  assert.equal(heun.stability!.decay, 2);
});

Deno.test("a tableau that is implicit, inconsistent or short of a row is refused", () => {
  const refused = (a: number[][], b: number[], cause: RegExp) =>
    assert.throws(() => rungeKutta({ a, b }), (error) => error instanceof InputError && cause.test(error.message));
  refused([[1]], [1], /explicit/);
  refused([[], [1]], [0.5, 0.6], /sum to 1/);
  refused([[1]], [0.5, 0.5], /rows/);
});
