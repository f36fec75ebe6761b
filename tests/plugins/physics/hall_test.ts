import assert from "node:assert/strict";
import { box, defineScenario, dirichlet, hall, heldStill, idealMhd, isothermalMhd, rectangle, run } from "alfven";
import whistler from "../../../scenarios/whistler.ts";
import { frequencyError } from "../../../verify/trials/hall_waves.ts";

const { exp } = Math, UNIT = [0, 1];

Deno.test("the whistler and the ion-cyclotron wave have their frequencies", async () => {
  for (const ionCyclotron of [false, true]) assert.ok(await frequencyError({ set: { ionCyclotron } }) < 0.005);
});

Deno.test("a whistler runs along y in 2D and along z in 3D, split off or not, and keeps the energy", async () => {
  const { exact } = whistler.define({}), turned = (v, by) => v.map((_, k) => v[(k + 3 - by) % 3]), thin = [0, 0.5];
  const meshes = [
    rectangle({ x: thin, y: UNIT, periodic: ["x", "y"] }),
    box({ x: thin, y: thin, z: UNIT, periodic: ["x", "y", "z"] }),
  ];
  for (const [by, stepping] of [[1, "explicit"], [1, "split"], [2, "auto"]]) {
    const state = ({ y, z, t }) => {
      const { u, B, ...rest } = exact({ x: by === 1 ? y : z, t });
      return { ...rest, u: turned(u, by), B: turned(B, by) };
    };
    const plugins = [idealMhd({ components: 3 }), hall({ length: 0.2, stepping })];
    const wave = defineScenario({
      name: "wave",
      mesh: meshes[by - 1],
      endTime: 0.03,
      initial: state,
      exact: state,
      plugins,
    });
    const { summary: { errors, drift } } = await run(wave, { nodes: 6, degree: 3, threads: 1 });
    // Without the term the field would be off by 1.5%.
    assert.ok(errors.B.L1 < 1e-3 && drift.energy < 1e-13, `${by}, ${stepping}: ${errors.B.L1}`);
  }
});

Deno.test("in r-z the azimuthal field drifts along the axis, in the right sense", async () => {
  // B = r f(z) obeys df/dt = 2 length f df/dz, which f = z / (1 - 2 length t) solves.
  const state = ({ x, y, t = 0 }) => ({ rho: 1, u: [0, 0, 0], p: 1, B: [0, 0, x * y / (1 - t)] });
  const { summary } = await run(
    defineScenario({
      name: "drift",
      mesh: rectangle({ x: [0.5, 1], y: [-0.25, 0.25] }),
      geometry: "axisymmetric",
      endTime: 0.05,
      initial: state,
      exact: state,
      plugins: [heldStill(idealMhd({ components: 3 })), hall({ length: 0.5 }), dirichlet({ on: "all", values: state })],
    }),
    { nodes: 9, degree: 3, threads: 1 },
  );
  assert.ok(summary.errors.B.L1 < 1e-3, `${summary.errors.B.L1}`);
});

Deno.test("the Hall term works at one temperature, and in gas that is thin in places", async () => {
  const { exact, parameters: _, ...wave } = whistler.define({});
  const plugins = [isothermalMhd({ components: 3 }), hall({ length: 0.2 })];
  const state = (point) => (({ p: _, ...rest }) => rest)(exact(point));
  const { summary } = await run(defineScenario({ ...wave, initial: state, exact: state, plugins }));
  assert.ok(summary.errors.B.L1 < 1e-3, `${summary.errors.B.L1}`);
  const initial = (point) => ({ ...exact(point), rho: 1e-3 + 1 - exp(-30 * (point.x - 0.5) ** 2) });
  const thin = (await run(defineScenario({ ...wave, initial }), { endTime: 0.003 })).summary;
  assert.ok(thin.drift.energy < 1e-13 && thin.min.p > 0.9, JSON.stringify(thin.min));
});

Deno.test("the Hall term asks for three components", async () => {
  const { mesh } = whistler.define({}), initial = () => ({ rho: 1, u: [0, 0], p: 1, B: [1, 0] });
  const flat = defineScenario({ name: "flat", mesh, endTime: 1, initial, plugins: [idealMhd(), hall({ length: 1 })] });
  await assert.rejects(run(flat), /hall.*components: 3/s);
});
