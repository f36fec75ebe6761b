import assert from "node:assert/strict";
import { box, compressibleEuler, defineScenario, dirichlet, idealMhd, type Plugin, run, scalarLaw } from "alfven";
import { assertClose, KINDS, unitMesh } from "../../numerics/fem/fixtures.ts";
import { isothermal } from "../equations/isothermal.ts";

const { abs, PI, sin, sqrt } = Math;
const thinBox = box({ x: [0, 1], y: [0, 1 / 4], z: [0, 1 / 4], periodic: ["x", "y", "z"] });
const CLASSIC = ["entropy", "classic-residual"];

// Two streams meet at x = 1/2 and leave gas at rest, twice as dense, between two shocks. By the jump conditions the
// streams' speed is the root of half the jump in total pressure: 4 for gamma = 2, where a transverse field acts as a gas.
const COLLISIONS: { equations: Plugin; state: (side: number) => Record<string, number | number[]> }[] = [
  { equations: isothermal, state: (side) => ({ rho: 1, j: side * sqrt(1 / 2) }) },
  { equations: compressibleEuler({ gamma: 2 }), state: (side) => ({ rho: 1, u: [side * sqrt(2), 0], p: 1 }) },
  { equations: idealMhd({ gamma: 2 }), state: (side) => ({ rho: 1, u: [side * sqrt(2), 0], p: 0.5, B: [0, 1] }) },
  // Here the shock from 2 to 0 runs right at speed 1, past where the plateau is measured.
  { equations: scalarLaw({ flux: (q) => q * q / 2 }), state: (side) => ({ q: 1 + side }) },
];

for (const viscosity of ["residual", "first-order", ...CLASSIC]) {
  Deno.test(`${viscosity} gives the shock's jump with each system`, async () => {
    for (const { equations, state } of COLLISIONS) {
      const { points, fields, summary } = await run(
        defineScenario({
          name: "collision",
          mesh: unitMesh(1),
          nodes: 200,
          endTime: 0.25,
          initial: ({ x }) => state(Math.sign(0.5 - x)),
          plugins: [equations, dirichlet({ on: "all" })],
        }),
        { viscosity },
      );
      // The first collision overheats the gas at the centre, so the plateau is measured beside that.
      const plateau = (fields.rho ?? fields.q).data.filter((_, i) => abs(abs(points.data[i] - 0.5) - 0.1) < 0.02);
      assertClose([plateau.reduce((sum, value) => sum + value) / plateau.length], [2], 0.02, equations.name);
      const hasNotice = summary.warnings.some((warning) => warning.includes("declare no entropy"));
      assert.equal(hasNotice, viscosity === "entropy" && equations === isothermal);
    }
  });
}

function densityWave(dimension: number, density = 1) {
  const wave = ({ x, t = 0 }: { x: number; t?: number }) => ({
    rho: density * (2 + sin(2 * PI * (x - t))),
    u: [1, 0, 0],
    p: density,
  });
  return defineScenario({
    name: "wave",
    mesh: dimension < 3 ? unitMesh(dimension, true) : thinBox,
    endTime: 0.05,
    initial: wave,
    exact: wave,
    plugins: [compressibleEuler({ components: 3 })],
  });
}

for (const viscosity of CLASSIC) {
  Deno.test(`${viscosity} carries a wave and conserves, in each dimension and degree`, async () => {
    for (const { dimension, degree } of KINDS) {
      const { summary } = await run(densityWave(dimension), { viscosity, degree, nodes: 24 });
      assert.ok(summary.errors!.rho.L1 < 0.01, `${dimension}D, degree ${degree}: ${summary.errors!.rho.L1}`);
      assert.ok(summary.drift.mass < 1e-13 && summary.drift.energy < 1e-13);
    }
  });

  Deno.test(`${viscosity} keeps fourth order in smooth flow, in any unit of density`, async () => {
    const errorAt = async (nodes: number, density: number) =>
      (await run(densityWave(1, density), { viscosity, degree: 3, nodes })).summary.errors!.rho.L1;
    const coarse = await errorAt(96, 1), rate = Math.log2(coarse / await errorAt(192, 1));
    assert.ok(rate > 3.6, `rate ${rate}`);
    assertClose([await errorAt(96, 1e-12) / coarse], [1], 1e-6);
  });

  Deno.test(`${viscosity} with a huge constant is upwinding on an interval`, async () => {
    const options = { nodes: 30, endTime: 0.01 };
    const capped = await run(densityWave(1), { ...options, viscosity: `${viscosity}:c=1e12` });
    const upwind = await run(densityWave(1), { ...options, viscosity: "first-order" });
    assertClose(capped.fields.rho.data, upwind.fields.rho.data, 1e-12);
  });

  Deno.test(`${viscosity} solves Sod's tube`, async () => {
    const { summary } = await run("sod", { viscosity, threads: 1, set: { interval: true } });
    assert.ok(summary.errors!.rho.L1 < 6e-3);
  });
}

Deno.test("the entropy viscosity does not take a smooth heat source for a shock", async () => {
  const heater: Plugin = {
    name: "heater",
    role: "physics",
    setup: ({ layout, operators: { weights } }) => ({
      addLoad: ({ view }) => weights.forEach((weight, i) => view.set(i, layout.require("E").offset, weight)),
    }),
  };
  const { fields } = await run(
    defineScenario({
      name: "heated",
      mesh: unitMesh(1, true),
      endTime: 0.1,
      initial: () => ({ rho: 1, u: [0, 0], p: 1 }),
      plugins: [compressibleEuler(), heater],
    }),
    { viscosity: "entropy" },
  );
  // The heating alone would give about 20.
  assert.ok(Math.max(...fields.viscosity.data) < 0.01);
});
