import assert from "node:assert/strict";
import { defineScenario, firstOrderViscosity, idealMhd, type Plugin, rectangle, run } from "alfven";
import { assertClose, KINDS, shaken, unitMesh } from "../../numerics/fem/fixtures.ts";

const { PI, sin, sqrt } = Math;

Deno.test("on an interval, a first-order step with lumped mass is the Lax-Friedrichs scheme", async () => {
  const nodes = 20, h = 1 / nodes, dt = 0.004, rho = (x: number) => 2 + sin(2 * PI * x) + sin(6 * PI * x) / 2;
  // With p proportional to rho, the wave speed is the same everywhere: |u| + a = 0.5 + 1.
  const scenario = defineScenario({
    name: "lax-friedrichs",
    mesh: unitMesh(1, true),
    nodes,
    endTime: dt,
    initial: ({ x }) => ({ rho: rho(x), u: [0.5, 0], p: rho(x) / 2, B: [0, 0] }),
    plugins: [idealMhd({ gamma: 2 }), firstOrderViscosity()],
  });
  const { summary, points, fields } = await run(scenario, { integrator: "euler:mass=lumped", cfl: 0.5 });
  assert.equal(summary.steps, 1);
  // In one dimension J is h, so the diffusivity is the nodal viscosity times h^2.
  assertClose(fields.viscosity.data.map((eps) => eps * h * h), points.data.map(() => 1.5 * h / 2), 1e-14);
  const faceFlux = (left: number) => 0.5 * (rho(left) + rho(left + h)) / 2 - 1.5 / 2 * (rho(left + h) - rho(left));
  assertClose(fields.rho.data, points.data.map((x) => rho(x) - dt / h * (faceFlux(x) - faceFlux(x - h))), 1e-13);
});

Deno.test("a uniform state stays uniform, and gets no viscosity", async () => {
  for (const { dimension, degree } of KINDS) {
    const scenario = defineScenario({
      name: "uniform",
      mesh: shaken(unitMesh(dimension, true)),
      nodes: 3 * degree,
      degree,
      endTime: 0.3,
      initial: () => ({ rho: 2, u: [1, -0.5, 0.25], p: 3, B: [0.3, 0.7, -0.2] }),
      plugins: [idealMhd({ components: 3 })],
    });
    for (const preset of dimension < 3 || degree === 1 ? [undefined, "paper"] as const : [undefined]) {
      const { fields: { rho, p, viscosity } } = await run(scenario, { preset });
      assertClose([...rho.data, ...p.data], [...rho.data.map(() => 2), ...p.data.map(() => 3)], 1e-12);
      assert.ok(viscosity.data.every((eps) => Math.abs(eps) < 1e-9));
    }
  }
});

Deno.test("the residual viscosity stays under its first-order bound and gathers at shocks", async () => {
  for (const form of ["sharp", "paper"]) {
    let shares: number[] = [];
    const watcher: Plugin = {
      name: "watcher",
      role: "physics",
      setup: (sim) => ({
        afterStep() {
          shares = [...sim.viscosity.data].map((eps, i) => eps / sim.firstOrderViscosity.data[i]);
          assert.ok(shares.every((share) => share >= 0 && share <= 1));
        },
      }),
    };
    const scenario = defineScenario({
      name: "two-tubes",
      mesh: unitMesh(1, true),
      nodes: 400,
      endTime: 0.05,
      initial: ({ x }) => ({ rho: x < 0.5 ? 1 : 0.125, u: [0, 0], p: x < 0.5 ? 1 : 0.1, B: [0, 0] }),
      plugins: [idealMhd(), watcher],
    });
    await run(scenario, { viscosity: `residual:form=${form}` });
    shares.sort((a, b) => a - b);
    assert.ok(
      shares.at(-1)! > 0.02 && shares[shares.length / 2] < 0.005,
      `${form}: ${shares[200]} to ${shares.at(-1)}`,
    );
  }
});

Deno.test("the result does not depend on the units", async () => {
  const orszagTang = (length: number, density: number, speed: number) =>
    defineScenario({
      name: "scaled",
      mesh: rectangle({ x: [0, length], y: [0, length], periodic: ["x", "y"] }),
      nodes: 48,
      endTime: 0.5 * length / speed,
      initial: ({ x, y }) => ({
        rho: density * 25 / (36 * PI),
        u: [-sin(2 * PI * y / length), sin(2 * PI * x / length)].map((part) => speed * part),
        p: density * speed ** 2 * 5 / (12 * PI),
        B: [-sin(2 * PI * y / length), sin(4 * PI * x / length)].map((part) => speed * sqrt(density / (4 * PI)) * part),
      }),
      plugins: [idealMhd()],
    });
  for (const options of [{ degree: 1 }, { degree: 2 }, { degree: 3 }, { preset: "paper" }] as const) {
    const plain = await run(orszagTang(1, 1, 1), options), scaled = await run(orszagTang(1e6, 1e-12, 3e4), options);
    assertClose(scaled.fields.rho.data.map((rho) => rho / 1e-12), plain.fields.rho.data, 1e-9);
    assertClose(scaled.fields.B.data.map((part) => part / 3e-2), plain.fields.B.data, 1e-9);
  }
});
