import assert from "node:assert/strict";
import {
  box,
  compressibleEuler,
  conduction,
  defineScenario,
  dirichlet,
  interval,
  isothermalMhd,
  rectangle,
  run,
  slipWall,
  unstructuredRectangle,
} from "alfven";
import { crossFieldShare, STILL } from "../../../verify/trials/heat.ts";
import { DEGREES } from "./cases.ts";

const { cos, exp, hypot, log, max, min, PI } = Math, K = 2 * PI, UNIT = [0, 1];
const RING = interval({ x: UNIT, periodic: ["x"] });
const heat = (parts, options) => run(defineScenario({ name: "heat", ...parts }), { threads: 1, ...options });

/** The relative error of a gas that is held still, whose temperature is `T`. */
async function errorOf(T, { B = [0, 0], terms, ...parts }, options) {
  const state = (point) => ({ rho: 1, u: B.map(() => 0), p: T({ t: 0, ...point }), B });
  const { summary } = await heat({ ...parts, initial: state, exact: state, plugins: [STILL, ...terms] }, options);
  return summary.errors.p.L1;
}

Deno.test("conduction damps an entropy wave at the rate kappa k^2 / (rho c_p)", async () => {
  const kappa = 2e-3, initial = ({ x }) => ({ rho: 1 + 1e-4 * cos(K * x), u: [0, 0], p: 1 });
  const plugins = [compressibleEuler(), conduction({ kappa })];
  const { fields, summary } = await heat({ mesh: RING, nodes: 24, degree: 3, endTime: 10, initial, plugins });
  const rate = -log((max(...fields.rho.data) - 1) / 1e-4) / 10;
  assert.ok(Math.abs(rate / (kappa * K * K / 2.5) - 1) < 0.02 && summary.drift.energy < 1e-13, `${rate}`);
});

Deno.test("a wave across an oblique field decays as the two conductivities say, in 1D and 3D", async () => {
  const terms = [conduction({ parallel: 1, perpendicular: 0.1 })], rate = K * K * (0.1 + 0.9 * 0.36);
  const T = ({ x, t }) => 2 + cos(K * x) * exp(-rate * t);
  const cube = box({ x: UNIT, y: [0, 0.5], z: [0, 0.5], periodic: ["x", "y", "z"] });
  for (const [mesh, B] of [[RING, [3, 4]], [cube, [3, 0, 4]]]) {
    const error = await errorOf(T, { mesh, B, terms, endTime: 0.03 }, { nodes: 18, degree: 3 });
    assert.ok(error < 5e-4, `${error}`);
  }
});

Deno.test("in r-z a point of heat spreads as a sphere", async () => {
  const T = ({ x, y, t }) => 1 + (0.02 / (0.02 + t)) ** 1.5 * exp(-(x * x + y * y) / (4 * (0.02 + t)));
  const parts = { mesh: rectangle({ x: [0, 1.5], y: [0, 1.5] }), geometry: "axisymmetric", endTime: 0.02 };
  const error = await errorOf(T, { ...parts, terms: [conduction({ kappa: 1 }), slipWall({ on: "all" })] }, {
    nodes: 24,
    degree: 3,
  });
  assert.ok(error < 2e-5, `${error}`);
});

Deno.test("with Spitzer's law between held walls, T^(7/2) becomes linear", async () => {
  const steady = (x) => (1 + (10 ** 3.5 - 1) * x) ** (2 / 7), gas = (p) => ({ rho: 1, u: [0, 0], p, B: [1, 0] });
  const { summary } = await heat({
    mesh: interval({ x: [0.05, 1] }),
    endTime: 0.02,
    initial: ({ x }) => gas(steady(0.05) + (x - 0.05) / 0.95 * (10 - steady(0.05))),
    exact: ({ x }) => gas(steady(x)),
    plugins: [STILL, conduction({ parallel: ({ p, rho }) => (p / rho) ** 2.5 }), dirichlet({ on: "all" })],
  }, { nodes: 24, degree: 2 });
  assert.ok(summary.errors.p.L1 < 1e-3, `${summary.errors.p.L1}`);
});

Deno.test("a jump of 1000 across an oblique field makes no new extremum, on an irregular mesh too", async () => {
  for (const degree of DEGREES) {
    const { summary, fields } = await heat({
      mesh: (degree === 2 ? rectangle : unstructuredRectangle)({ x: UNIT, y: UNIT }),
      endTime: 0.005,
      initial: ({ x, y }) => ({
        rho: x < 0.5 ? 1 : 2,
        u: [0, 0],
        p: (x < 0.5 ? 1 : 2) * (hypot(x - 0.5, y - 0.5) < 0.2 ? 1000 : 1),
        B: [1, -0.4],
      }),
      plugins: [STILL, conduction({ parallel: 1 }), slipWall({ on: "all" })],
    }, { nodes: 18, degree });
    const T = fields.p.data.map((p, k) => p / fields.rho.data[k]);
    assert.ok(min(...T) > 1 - 1e-9 && max(...T) < 999, `P${degree}: ${min(...T)} to ${max(...T)}`);
    assert.ok(summary.drift.energy < 1e-13 && summary.interventions["diffusion: nodes held within bounds"] > 0);
  }
});

Deno.test("in Sovinec's test next to no heat crosses the field", async () => {
  assert.ok(await crossFieldShare({ nodes: 24, degree: 3, endTime: 0.05, threads: 1 }) < 5e-5);
});

Deno.test("conduction refuses what it cannot do, and says what to give", async () => {
  assert.throws(() => conduction({ kappa: 1, parallel: 1 }), /either "kappa"/);
  assert.throws(() => conduction({ perpendicular: 1 }), /either "kappa"/);
  assert.throws(() => conduction({ kappa: -1 }), /kappa/);
  const gas = { rho: 1, u: [0, 0] },
    start = (state, ...plugins) => heat({ mesh: RING, endTime: 0.1, initial: () => state, plugins });
  await assert.rejects(start({ ...gas, p: 1 }, compressibleEuler(), conduction({ parallel: 1 })), /Give "kappa"/);
  await assert.rejects(
    start({ ...gas, B: [1, 0] }, isothermalMhd(), conduction({ kappa: 1 })),
    /conduction.*no variable p/s,
  );
  await assert.rejects(
    start({ ...gas, p: 1 }, compressibleEuler(), conduction({ kappa: ({ x }) => x - 0.5 })),
    /kappa.*x = /s,
  );
});
