import assert from "node:assert/strict";
import {
  box,
  compressibleEuler,
  conductingWall,
  defineScenario,
  gravity,
  noise,
  outflow,
  refinedRegion,
  run,
  slipWall,
  unstructuredRectangle,
} from "alfven";
import solovev from "../../../scenarios/solovev.ts";
import blast, { climbingWave, DIPOLE, TALL } from "../../../verify/trials/atmospheres.ts";
import { DEGREES } from "./cases.ts";
import { assertSameAfterResume, assertSameOnTwoThreads, largest } from "./comparisons.ts";

const { exp, hypot } = Math, [gas, weight] = TALL.plugins;
const tall = (changes, options) => run(defineScenario({ ...TALL, ...changes }), { nodes: 6, threads: 1, ...options });

function assertAtRest({ fields, summary }, label) {
  assert.ok(largest(fields.u.data) < 1e-11 && summary.steps > 3, `${label}: ${largest(fields.u.data)}`);
  assert.deepEqual(summary.warnings, [], label);
}

Deno.test("a tall atmosphere stays at rest, and if it is stirred, nothing gains more than a sound wave would", async () => {
  const initial = (point) => ({ ...TALL.initial(point), u: [0, 1e-9 * exp(point.y / 2 - 10) * noise(point)] });
  for (const degree of DEGREES) {
    assertAtRest(await tall({}, { degree }), `P${degree}`);
    const speed = largest((await tall({ initial }, { degree, nodes: 12, endTime: 10 })).fields.u.data);
    assert.ok(speed < 1e-9, `P${degree}: ${speed}`);
  }
});

Deno.test("a dipole stays at rest, with every cleaning and viscosity", async () => {
  const methods = [{ cleaning: "glm" }, { cleaning: "powell", viscosity: "entropy" }, { preset: "paper" }];
  for (const [k, degree] of DEGREES.entries()) {
    for (const method of [{}, methods[k]]) {
      const options = { degree, nodes: 24, endTime: 0.1, ...method };
      assertAtRest(await run(defineScenario(DIPOLE), options), JSON.stringify(options));
    }
  }
});

Deno.test("so do a tokamak in a curved conductor, layers of gas with a jump of 1000, and a 3D atmosphere", async () => {
  const { parameters: _, ...tokamak } = solovev.define();
  const walled = {
    ...tokamak,
    equilibrium: tokamak.initial,
    plugins: [...tokamak.plugins.slice(0, 2), conductingWall({ on: "all" })],
  };
  const layers = ({ y }) => ({ rho: y < 1.03 ? 1000 : 1, u: [0, 0], p: 2 + (y < 1.03 ? 1000 : 1) * (1.03 - y) });
  const layered = { mesh: unstructuredRectangle({ x: [0, 1], y: [0, 2] }), initial: layers, equilibrium: layers };
  const air = ({ z }) => ({ rho: exp(-z), u: [0, 0, 0], p: exp(-z) });
  const solid = { mesh: box({ x: [0, 1], y: [0, 1], z: [0, 2] }), initial: air, equilibrium: air };
  for (const degree of DEGREES) {
    assertAtRest(await run(defineScenario(walled), { degree, nodes: 12, endTime: 0.5 }), `tokamak, P${degree}`);
    assertAtRest(await tall(layered, { degree, nodes: 18, endTime: 0.3 }), `layers, P${degree}`);
  }
  assertAtRest(
    await tall({ ...solid, plugins: [gas, gravity({ g: [0, 0, -1] }), slipWall({ on: "all" })] }, {
      degree: 2,
      endTime: 0.3,
    }),
    "3D",
  );
});

Deno.test("a sound wave of amplitude 1e-6 climbs ten scale heights as linear theory says", async () => {
  for (const degree of DEGREES) {
    const { Linf } = (await run(climbingWave(1), { degree })).summary.errors.u;
    assert.ok(Linf < 0.02, `P${degree}: ${Linf}`);
  }
  // The ripples of a mesh of triangles climb too, and must not outgrow it.
  const { Linf } = (await run(climbingWave(2), { threads: 1 })).summary.errors.u;
  assert.ok(Linf < 0.02, `triangles: ${Linf}`);
});

Deno.test("a tiny jump stays tiny", async () => {
  const initial = ({ x, y }) => ({ ...TALL.initial({ y }), p: exp(-y) * (hypot(x - 1, y - 18) < 0.8 ? 1 + 1e-9 : 1) });
  for (const degree of DEGREES) {
    const speed = largest((await tall({ initial }, { degree, endTime: 1 })).fields.u.data);
    assert.ok(speed > 1e-10 && speed < 2e-9, `P${degree}: ${speed}`);
  }
});

Deno.test("a blast in the atmosphere keeps its mass, on an adaptive mesh too", async () => {
  for (const degree of DEGREES) {
    for (const size of [{ nodes: 12 }, { nodes: 6, adapt: 2 }]) {
      const { drift, interventions } = (await run(blast, { degree, endTime: 0.3, threads: 1, ...size })).summary;
      assert.ok(drift.mass < 1e-13 && interventions["limiter: nodes mixed"] > 0, `P${degree}: ${drift.mass}`);
      assert.equal(interventions["changes of mesh"] > 0, "adapt" in size);
    }
  }
});

Deno.test("a change of mesh leaves the atmosphere at rest", async () => {
  const moving = {
    name: "moving",
    role: "indicator",
    setup: (sim) => ({
      indicate: (wanted) =>
        wanted.forEach((_, node) => wanted[node] = Math.abs(sim.point(node).y - 3 * sim.time) < 1 ? 2 : 0),
    }),
  };
  for (const degree of DEGREES) {
    const plugins = [...TALL.plugins, moving, refinedRegion({ y: [19, 20] })];
    const result = await tall({ plugins }, { degree, adapt: 2, endTime: 3 });
    assertAtRest(result, `P${degree}`);
    assert.ok(result.summary.interventions["changes of mesh"] > 1 && result.summary.drift.mass < 1e-13);
  }
});

Deno.test("gas that is far thinner than the equilibrium stays positive without a last resort", async () => {
  const initial = ({ y }) => ({ ...TALL.initial({ y }), u: [0, y > 10 ? 8 : -8] });
  for (const degree of DEGREES) {
    const plugins = [gas, weight, slipWall({ on: "all", suddenStart: true })];
    const { interventions, drift } = (await tall({ initial, plugins }, { degree, endTime: 0.6 })).summary;
    assert.deepEqual(Object.keys(interventions).filter((what) => /last resort|retried/.test(what)), []);
    assert.ok(drift.mass < 1e-13);
  }
});

Deno.test("an open top with no far field keeps the atmosphere, and lets a pulse out", async () => {
  const plugins = [gas, weight, slipWall({ on: "bottom" }), outflow({ on: "top", farField: "interior" })];
  assertAtRest(await tall({ plugins }, { endTime: 3 }), "open");
  const initial = ({ y }) => ({ ...TALL.initial({ y }), p: exp(-y) * (1 + 3 * exp(-4 * (y - 15) ** 2)) });
  const { fields, summary } = await tall({ plugins, initial }, { nodes: 9 });
  assert.ok(largest(fields.u.data) < 1 && summary.min.p > exp(-21), `${largest(fields.u.data)}, ${summary.min.p}`);
});

Deno.test("an equilibrium that is not steady gets a warning with the place", async () => {
  for (const g of [0, -1.5]) {
    const plugins = [gas, gravity({ g: ({ y }) => [0, y > 5 && y < 9 ? g : -1] }), slipWall({ on: "all" })];
    const { warnings } = (await tall({ plugins }, { nodes: 12, endTime: 0.01 })).summary;
    assert.match(warnings.join(), /equilibrium is far from steady: m would change .* at \(x, y\) = \([\d.]+, [5-8]/);
  }
});

Deno.test("mistakes in an equilibrium are named", async () => {
  await assert.rejects(tall({ equilibrium: () => ({ rho: 1, u: [0, 0] }) }), /The equilibrium at .* has no "p"/);
  await assert.rejects(tall({ equilibrium: () => JSON.parse("?") }), /equilibrium function threw at/);
  await assert.rejects(
    tall({ equilibrium: { rho: 1 }, plugins: [compressibleEuler()] }),
    /"equilibrium" must be a function/,
  );
});

Deno.test("a run with an equilibrium gives one answer on two threads, and after a resume", async () => {
  const module = new URL("../../../verify/trials/atmospheres.ts", import.meta.url),
    options = { nodes: 6, degree: 2, endTime: 0.2 };
  await assertSameOnTwoThreads(module, options, 1e-8);
  await assertSameAfterResume(module, { ...options, adapt: 1, endTime: 0.6 });
});
