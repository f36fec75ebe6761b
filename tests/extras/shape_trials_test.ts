// Curved walls and r-z: every mesh, degree and plugin, and what must not grow.
import assert from "node:assert/strict";
import * as alfven from "alfven";
import { MESHES } from "../driver/fixtures/shaped.ts";
import { assertSound } from "../driver/shaped_runs.ts";

const { defineScenario, idealMhd, mapped, noise, rectangle, run, slipWall } = alfven;
const DEGREES = [1, 2, 3], UNIT = [0, 1] as const;

for (const mesh of Object.keys(MESHES)) {
  Deno.test(`a uniform state stays, and a blast conserves, at every degree: ${mesh}`, async () => {
    for (const revolved of ["annulus", "solid"].includes(mesh) ? [false] : [false, true]) {
      for (const degree of DEGREES) await assertSound({ mesh, revolved }, { degree });
    }
  });
}

Deno.test("so they do with every viscosity, cleaning and kind of integrator", async () => {
  const methods = [
    ...["first-order", "entropy", "classic-residual", "residual:form=paper"].map((viscosity) => ({ viscosity })),
    ...["glm", "powell", "none", "projection:cycles=3"].map((cleaning) => ({ cleaning })),
    { integrator: "ssprk3" },
    { integrator: "rk4", degree: 1 },
    { integrator: "ssprk3:mass=lumped", degree: 1 },
  ];
  for (const method of methods) await assertSound({ mesh: "sphere", revolved: true }, { degree: 2, ...method });
});

Deno.test("and on meshes that change at random", async () => {
  for (const [mesh, revolved] of [["holed", false], ["sphere", true], ["bent", true]]) {
    for (const degree of DEGREES) {
      await assertSound({ mesh, revolved, isRestless: true }, { degree, nodes: 9, adapt: 1 }, 1e-10);
    }
  }
});

/** What is left of noise of 1e-10 in the velocity of magnetised gas at rest, after some hundred steps. */
async function noiseLeft(mesh, B, degree, more = {}) {
  const initial = (point) => ({ rho: 1, u: [1e-10 * noise(point), 0, 0], p: 1, B });
  const plugins = [idealMhd({ components: 3 }), ...mesh.description.periodic ? [] : [slipWall({ on: "all" })]];
  const scenario = defineScenario({ name: "noise", mesh, nodes: 18, degree, endTime: 7, initial, plugins, ...more });
  return Math.max(...(await run(scenario, { threads: 1 })).fields.u.data.map(Math.abs));
}

Deno.test("noise does not grow in the long steps on parallel or sheared cells", async () => {
  const parallel = rectangle({ x: UNIT, y: UNIT, periodic: ["x", "y"], diagonals: "parallel" });
  for (const mesh of [parallel, mapped(parallel, ({ x, y }) => [x + 0.5 * y, y])]) {
    for (const degree of [2, 3]) assert.ok(await noiseLeft(mesh, [0, 0, 3], degree) < 1e-10);
  }
});

Deno.test("nor at the axis, nor at slip walls that the field threads", async () => {
  for (const geometry of ["planar", "axisymmetric"]) {
    for (const mesh of [MESHES.square, MESHES.sphere]) {
      for (const degree of DEGREES) {
        const left = await noiseLeft(mesh, [0, 3, 0], degree, { geometry });
        assert.ok(left < 3e-10, `${geometry}, ${mesh.description.name}, degree ${degree}: ${left}`);
      }
    }
  }
});
