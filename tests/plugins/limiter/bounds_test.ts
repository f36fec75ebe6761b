import assert from "node:assert/strict";
import { compressibleEuler, defineScenario, dirichlet, idealMhd, interval, passiveScalar, run, slipWall } from "alfven";
import { gravity, type Plugin, type RunResult } from "alfven";
import { scoreOf, TUBES } from "../../../verify/trials/tubes.ts";
import { assertClose, shaken, unitMesh } from "../../numerics/fem/fixtures.ts";
import { isothermal } from "../equations/isothermal.ts";

const { abs, exp, hypot, max, min } = Math;
const along = ({ points, fields }: RunResult, name: string, where: (x: number) => boolean) =>
  [...fields[name].data].filter((_, i) => where(points.get(i, 0)));

const slab = (ratio: number, speed = 0, ...plugins: Plugin[]) =>
  defineScenario({
    name: "slab",
    mesh: unitMesh(1, true),
    nodes: 100,
    endTime: 2,
    initial: ({ x }) => ({ rho: abs(x - 0.5) < 0.2 ? ratio : 1, u: [speed, 0], p: 1 }),
    plugins: [compressibleEuler(), ...plugins],
  });

for (const degree of [1, 2, 3]) {
  Deno.test(`degree ${degree}: a dense slab at rest leaves neither a pit nor a peak`, async () => {
    for (const ratio of [25, 1e3, 1e6]) {
      const { summary, fields } = await run(slab(ratio), { degree });
      assert.ok(summary.min.rho > 0.9 && max(...fields.rho.data) < 1.1 * ratio, `${ratio}: ${summary.min.rho}`);
    }
  });

  Deno.test(`degree ${degree}: hard tubes are near Athena++, with no dip`, async () => {
    for (const name of ["leblanc", "strong-shock", "heavy-contact-moving"]) {
      const tube = TUBES.find((tube) => tube.name === name)!, score = await scoreOf(tube, degree);
      assert.ok(score.error < 2 * tube.athena.error, `${name}: ${score.error / tube.athena.error}`);
      assert.ok(min(score.lowestRho, score.lowestP) > 0.9, `${name}: ${JSON.stringify(score)}`);
    }
  });

  Deno.test(`degree ${degree}: a Mach 15 shock is in its place, and the far gas is as it was`, async () => {
    const result = await run(defineScenario({
      name: "high-mach",
      mesh: interval({ x: [-1, 1] }),
      nodes: 400,
      degree,
      endTime: 0.012,
      initial: ({ x }) =>
        x < 0 ? { rho: 1, u: [0, 0], p: 1000, B: [0, 1] } : { rho: 0.125, u: [0, 0], p: 0.1, B: [0, -1] },
      plugins: [idealMhd({ gamma: 2 }), dirichlet({ on: "all" })],
    }));
    const shock = max(...result.points.data.filter((_, i) => result.fields.rho.get(i) > 0.25));
    assertClose([shock], [0.56], 0.02);
    assert.ok(along(result, "rho", (x) => x < -0.65).every((rho) => abs(rho - 1) < 1e-3));
  });

  Deno.test(`degree ${degree}: dense gas that no wave reaches does not change Sod's tube`, async () => {
    const sod = async (slab: number) =>
      along(
        await run(defineScenario({
          name: "far-slab",
          mesh: interval({ x: [0, 2] }),
          nodes: 720,
          degree,
          endTime: 0.2,
          initial: ({ x }) =>
            x < 0.5
              ? { rho: 1, u: [0, 0], p: 1 }
              : { rho: 0.125 + (slab - 0.125) * exp(-(((x - 1.7) / 0.05) ** 2)), u: [0, 0], p: 0.1 },
          plugins: [compressibleEuler({ gamma: 1.4 }), dirichlet({ on: "all" })],
        })),
        "rho",
        (x) => x < 1,
      );
    assertClose(await sod(1000), await sod(0.125), 1e-3);
  });

  Deno.test(`degree ${degree}: a passive scalar stays within 1% of its range`, async () => {
    const { fields: { dye: { data } } } = await run(defineScenario({
      name: "dye",
      mesh: shaken(unitMesh(2, true)),
      nodes: 36,
      degree,
      endTime: 0.5,
      initial: ({ x, y }) => ({
        rho: x < 0.5 ? 1 : 10,
        u: [1, 0.5],
        p: 1,
        dye: hypot(x - 0.5, y - 0.5) < 0.25 ? 3 : 2,
      }),
      plugins: [compressibleEuler(), passiveScalar("dye")],
    }));
    assert.ok(min(...data) > 1.99 && max(...data) < 3.01 && max(...data) > 2.97, `${min(...data)} to ${max(...data)}`);
  });

  Deno.test(`degree ${degree}: a jump holds its true mass wherever in a cell it falls`, async () => {
    for (const at of [0.5, 0.503, 0.5333, 0.58]) {
      let mass = 0;
      const scales: Plugin = {
        name: "scales",
        role: "physics",
        setup: ({ state, operators }) => ({
          start: () => operators.weights.forEach((weight, i) => mass += weight * state.view.get(i, 0)),
        }),
      };
      const { summary } = await run(defineScenario({
        name: "jump",
        mesh: unitMesh(1),
        nodes: 12,
        degree,
        endTime: 1e-9,
        initial: ({ x }) => ({ rho: x < at ? 1000 : 1, u: [0, 0], p: 1 }),
        plugins: [compressibleEuler(), slipWall({ on: "all" }), scales],
      }));
      // Values at the nodes alone would be out by up to 40.
      assertClose([mass], [999 * at + 1], 1, `at ${at}`);
      assert.ok(summary.min.rho > 0.999);
    }
  });
}

Deno.test("a slow wind round a dense cloud digs no moat", async () => {
  const { summary } = await run(defineScenario({
    name: "wind",
    mesh: unitMesh(2, true),
    nodes: 48,
    endTime: 8,
    initial: ({ x, y }) =>
      hypot(x - 0.5, y - 0.5) < 0.15 ? { rho: 1000, u: [0, 0], p: 1 } : { rho: 1, u: [0.3, 0], p: 1 },
    plugins: [compressibleEuler()],
  }));
  // Sound waves alone thin the wind by a tenth or two.
  assert.ok(summary.min.rho > 0.65, `${summary.min.rho}`);
});

Deno.test("cold gas falls freely onto a wall, with no last resort", async () => {
  for (const degree of [1, 2, 3]) {
    const result = await run(defineScenario({
      name: "fall",
      mesh: unitMesh(1),
      nodes: 120,
      degree,
      endTime: 0.3,
      initial: () => ({ rho: 1, u: [0, 0], p: 1e-6 }),
      plugins: [compressibleEuler(), gravity({ g: [-5, 0] }), slipWall({ on: "all" })],
    }));
    const falling = along(result, "rho", (x) => abs(x - 0.4) < 0.2), counts = Object.keys(result.summary.interventions);
    assertClose(falling, falling.map(() => 1), 0.01, `P${degree}`);
    assert.deepEqual(counts.filter((what) => /last resort|retried/.test(what)), []);
  }
});

Deno.test("an integrator that states no weights gets the same bounds, and conserves", async () => {
  const heun: Plugin = {
    name: "heun",
    role: "integrator",
    stability: { waves: 0.8, decay: 2 },
    setup(sim) {
      const [load, ...slopes] = [0, 1, 2].map(() => sim.field());
      return {
        advance(dt) {
          slopes.forEach((slope, stage) => {
            sim.rightHandSide(load, sim.time + stage * dt);
            sim.operators.massSolver.solve(slope, load, 1e-6);
            sim.state.combine(
              [1, sim.previous],
              ...slopes.slice(0, stage + 1).map((k) => [dt / (stage + 1), k] as const),
            );
            sim.finishStage(sim.time + dt);
          });
        },
      };
    },
  };
  for (const degree of [1, 2, 3]) {
    const { summary, fields } = await run(slab(1000, 1), { degree, integrator: heun, endTime: 0.3 });
    assert.ok(summary.min.rho > 0.98 && max(...fields.rho.data) < 1020, `P${degree}: ${summary.min.rho}`);
    assert.ok(summary.drift.mass < 1e-12 && !summary.interventions["retried steps"]);
  }
});

Deno.test("a plugin that asks for the right-hand side between steps changes nothing", async () => {
  const onlooker: Plugin = {
    name: "onlooker",
    role: "physics",
    setup(sim) {
      const load = sim.field();
      return { start: () => sim.rightHandSide(load, 0), beforeStep: () => sim.rightHandSide(load, sim.time) };
    },
  };
  const [plain, watched] = [
    await run(slab(100, 1), { endTime: 0.1 }),
    await run(slab(100, 1, onlooker), { endTime: 0.1 }),
  ];
  assert.deepEqual(watched.fields.rho.data, plain.fields.rho.data);
});

Deno.test("a user's system gets them too: water runs onto a bed a million times shallower", async () => {
  const shallowWater: Plugin = {
    name: "shallow-water",
    role: "equations",
    system: () => ({
      variables: [{ name: "h", total: "mass", positive: "required" }, { name: "q" }],
      flux(u, at, fx) {
        fx[at] = u[at + 1];
        fx[at + 1] = u[at + 1] ** 2 / u[at] + u[at] ** 2 / 2;
      },
      waveSpeed: (u, at) => abs(u[at + 1] / u[at]) + Math.sqrt(u[at]),
    }),
  };
  for (const degree of [1, 2, 3]) {
    const { summary } = await run(defineScenario({
      name: "dry-bed",
      mesh: interval({ x: [-1, 2] }),
      nodes: 300,
      degree,
      endTime: 0.6,
      initial: ({ x }) => ({ h: x < 0 ? 1 : 1e-6, q: 0 }),
      // Ritter's solution.
      exact: ({ x, t }) => ({ h: max(1e-3, min(1, (2 - x / t) / 3)) ** 2 }),
      plugins: [shallowWater, dirichlet({ on: "all" })],
    }));
    assert.ok(
      summary.min.h > 0.9e-6 && summary.errors!.h.L1 < 0.015,
      `P${degree}: ${summary.min.h}, ${summary.errors!.h.L1}`,
    );
  }
});

Deno.test("a limited run is the same on one and three threads", async () => {
  for (
    const [name, degree, nodes, endTime] of [["shock-cloud", 2, 24, 0.02], ["jet", 3, 18, 4e-4], [
      "blast-3d",
      2,
      8,
      2e-3,
    ]] as const
  ) {
    const [one, three] = [
      await run(name, { degree, nodes, endTime, threads: 1 }),
      await run(name, { degree, nodes, endTime, threads: 3 }),
    ];
    assert.ok(one.summary.interventions["limiter: nodes mixed"] > 0);
    assertClose(three.fields.rho.data, one.fields.rho.data, 1e-7, name);
  }
});

Deno.test("isothermal streams that meet at Mach 10 are compressed a hundredfold, with no pit ahead", async () => {
  for (const degree of [1, 2, 3]) {
    const result = await run(defineScenario({
      name: "streams",
      mesh: interval({ x: [-0.3, 0.3] }),
      nodes: 90,
      degree,
      endTime: 2,
      initial: ({ x }) => ({ rho: 1, j: x < 0 ? 10 : -10 }),
      plugins: [isothermal, dirichlet({ on: "all" })],
    }));
    // The shocks leave at s = sqrt(26) - 5, and compress by (10 + s)^2.
    const plateau = along(result, "rho", (x) => abs(x) < 0.15);
    assertClose([plateau.reduce((sum, rho) => sum + rho) / plateau.length], [102], 3, `P${degree}`);
    assert.ok(result.summary.min.rho > 0.95 && !result.summary.interventions["retried steps"]);
  }
});
