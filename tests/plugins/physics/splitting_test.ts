import assert from "node:assert/strict";
import {
  conduction,
  defineScenario,
  dirichlet,
  gravity,
  idealMhd,
  interval,
  passiveScalar,
  resistivity,
  run,
  sourceTerm,
} from "alfven";
import hartmann from "../../../scenarios/hartmann.ts";
import { STILL } from "../../../verify/trials/heat.ts";
import { DIFFUSIONS, relativeGap, stirred } from "../../../verify/trials/stiff_terms.ts";
import { DEGREES } from "./cases.ts";
import { assertSameAfterResume, assertSameOnTwoThreads, largest } from "./comparisons.ts";
import stiff, { SHAPES } from "./stiff.ts";

const { cos, exp, PI } = Math, K = 2 * PI, STIFF = `${import.meta.dirname}/stiff.ts`;
const RING = { name: "ring", mesh: interval({ x: [0, 1], periodic: ["x"] }), nodes: 24, degree: 3 };

Deno.test("super time steps are far fewer than explicit ones, and agree with them within 1%", async () => {
  for (const [k, [name, diffusion]] of Object.entries(DIFFUSIONS).entries()) {
    const options = { degree: DEGREES[k], nodes: 48 };
    const split = await stirred(1, diffusion("auto"), options),
      explicit = await stirred(1, diffusion("explicit"), options);
    assert.ok(relativeGap(split, explicit) < 0.01, `${name}: ${relativeGap(split, explicit)}`);
    assert.ok(split.summary.steps < explicit.summary.steps / 15 && split.summary.drift.energy < 1e-13, name);
  }
});

Deno.test("a weak diffusion stays among the integrator's terms", async () => {
  const [auto, explicit] = ["auto", "explicit"].map((stepping) => DIFFUSIONS.resistivity(stepping, 1e-3));
  assert.equal(relativeGap(await stirred(1, auto, { nodes: 24 }), await stirred(1, explicit, { nodes: 24 })), 0);
});

Deno.test("the viscosity does not take a split diffusion for a shock", async () => {
  for (const degree of DEGREES) {
    const initial = ({ x }) => ({ rho: 1, u: [0, 0, 0], p: 1, B: [0, cos(K * x), Math.sin(K * x)] });
    const viscosity = async (stepping) => {
      const plugins = [idealMhd({ components: 3 }), resistivity({ eta: 2, stepping })];
      const { fields } = await run(defineScenario({ ...RING, endTime: 0.02, initial, plugins }), { degree, nodes: 48 });
      return largest(fields.viscosity.data);
    };
    assert.ok(await viscosity("split") <= 1.1 * await viscosity("explicit"), `P${degree}`);
  }
});

Deno.test("a coefficient may depend on the time, split off or not", async () => {
  for (const stepping of ["split", "explicit"]) {
    const state = ({ x, t = 0 }) => ({ rho: 1, u: [0, 0], p: 1, B: [0, cos(K * x) * exp(-K * K * t * t)] });
    const { summary } = await run(defineScenario({
      ...RING,
      endTime: 0.15,
      initial: state,
      exact: state,
      plugins: [STILL, resistivity({ eta: ({ t }) => 1e-9 + 2 * t, stepping }), {
        name: "pace",
        role: "physics",
        setup: () => ({ limitStep: () => 0.05 }),
      }],
    }));
    assert.ok(summary.errors.B.L1 < 3e-3, `${stepping}: ${summary.errors.B.L1}`);
  }
});

Deno.test("a scalar diffuses at its own rate whatever the density, while the flow carries it", async () => {
  const state = ({ x, t = 0 }) => ({
    rho: 1000,
    u: [1, 0],
    p: 1,
    B: [0, 0],
    dye: cos(K * (x - t)) * exp(-0.1 * K * K * t),
  });
  const plugins = [idealMhd(), passiveScalar("dye", { diffusivity: 0.1 })];
  const { summary } = await run(defineScenario({ ...RING, endTime: 0.25, initial: state, exact: state, plugins }));
  assert.ok(summary.errors.dye.L1 < 2e-3, `${summary.errors.dye.L1}`);
  assert.deepEqual(["a", "b"].map(passiveScalar).map(({ options }) => options), [{ name: "a" }, { name: "b" }]);
});

Deno.test("beside a wall, split terms that balance a force keep the steady state, with long steps too", async () => {
  const { exact, plugins, initial } = hartmann.define({}),
    turn = ({ u, B, ...rest }) => ({ ...rest, u: u.toReversed(), B: B.toReversed() });
  const channel = defineScenario({
    name: "channel",
    mesh: interval({ x: [-1, 1] }),
    endTime: 20,
    initial: () => turn(initial()),
    exact: ({ x }) => turn(exact({ y: x })),
    plugins: [
      idealMhd(),
      gravity({ g: [0, 0.01] }),
      ...plugins.slice(2, 4),
      dirichlet({ on: "all", fields: ["u", "B"] }),
    ],
  });
  const { errors, steps } = (await run(channel, { nodes: 48, degree: 3, integrator: "rk46" })).summary;
  assert.ok(errors.u.Linf < 0.005 && steps < 1000, `${errors.u.Linf} after ${steps} steps`);
});

Deno.test("conduction to cold walls balances a heating", async () => {
  const state = (x, height) => ({ rho: 1, u: [0, 0], p: 1 + height * x * (1 - x), B: [0, 0] });
  const plugins = [STILL, conduction({ kappa: 1 }), sourceTerm({ rates: () => ({ E: 2 }) }), dirichlet({ on: "all" })];
  const parts = { mesh: interval({ x: [0, 1] }), initial: ({ x }) => state(x, 0), exact: ({ x }) => state(x, 1) };
  const { errors } = (await run(defineScenario({ ...RING, ...parts, endTime: 2, plugins }))).summary;
  assert.ok(errors.p.Linf < 1e-5, `${errors.p.Linf}`);
});

Deno.test("all split terms together conserve mass and energy, in every geometry", async () => {
  for (const [k, shape] of Object.keys(SHAPES).entries()) {
    const { summary } = await run(stiff, { set: { shape }, degree: 1 + (k + 1) % 3, nodes: shape === "cube" ? 6 : 12 });
    assert.ok(summary.drift.mass < 1e-13 && summary.drift.energy < 1e-13, `${shape}: ${JSON.stringify(summary.drift)}`);
    assert.deepEqual(summary.warnings, [], shape);
  }
});

Deno.test("split terms give the same on two threads, and after a resume with a changing mesh", async () => {
  await assertSameOnTwoThreads(STIFF, { nodes: 12, degree: 2 }, 1e-8);
  await assertSameAfterResume(STIFF, { nodes: 12, degree: 2, endTime: 0.04 });
  await assertSameAfterResume(STIFF, { nodes: 8, degree: 1, adapt: 1, endTime: 0.06 });
});
