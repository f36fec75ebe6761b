// The default in 2D and 3D takes steps that cross two cells or more. These hold what that must not cost.
import assert from "node:assert/strict";
import { join } from "node:path";
import { compressibleEuler, defineScenario, interval, rectangle, run, unstructuredRectangle } from "alfven";
import { launch } from "../../../driver/launch.ts";
import { resumeJob } from "../../../driver/resume.ts";
import blast from "../../../scenarios/blast.ts";
import { testInFolder } from "../../driver/trials.ts";

const unit = [0, 1], torus = { x: unit, y: unit, periodic: ["x", "y"] };
const summaryOf = async (scenario, options) => (await run(scenario, { threads: 1, ...options })).summary;
const integratorOf = ({ configuration }) => configuration.plugins.find(({ role }) => role === "integrator").name;

function wind(mesh, direction) {
  const state = ({ x, y, t = 0 }) => ({
    rho: 1 + 0.5 * Math.sin(2 * Math.PI * (x - 20 * t + direction * (y - 20 * t))),
    u: [20, 20 * direction],
    p: 1,
  });
  return defineScenario({
    name: "wind",
    mesh,
    endTime: 0.025,
    initial: state,
    exact: state,
    plugins: [compressibleEuler()],
  });
}

const WINDS = {
  "a line": wind(interval({ x: unit, periodic: ["x"] }), 0),
  "alternating diagonals": wind(rectangle(torus), 0),
  "parallel diagonals": wind(rectangle({ ...torus, diagonals: "parallel" }), 1),
  "an unstructured mesh": wind(unstructuredRectangle(torus), 1),
};

for (const [name, scenario] of Object.entries(WINDS)) {
  Deno.test(`the limiter does not clip a smooth profile at Mach 15, on ${name}`, async () => {
    for (const degree of [1, 2, 3]) {
      const [limited, free] = [
        await summaryOf(scenario, { nodes: 48, degree, integrator: "rk46" }),
        await summaryOf(scenario, { nodes: 48, degree, integrator: "rk46", limiter: "none" }),
      ];
      assert.ok(
        limited.errors.rho.L1 < 1.2 * free.errors.rho.L1,
        `degree ${degree}: ${limited.errors.rho.L1}, ${free.errors.rho.L1}`,
      );
    }
  });
}

Deno.test("plain Galerkin keeps rough sound at its size, at the measured Courant number", async () => {
  const hiss = ({ x, y }) => ({
      rho: 1,
      u: [0, 0],
      p: 1 + 1e-8 * Math.sin(1e3 * (Math.sin(2 * Math.PI * x) + Math.cos(2 * Math.PI * y) ** 3)),
    }),
    cfls = [];
  for (const mesh of [rectangle(torus), rectangle({ ...torus, diagonals: "parallel" }), unstructuredRectangle(torus)]) {
    const scenario = defineScenario({ name: "hiss", mesh, endTime: 10, initial: hiss, plugins: [compressibleEuler()] });
    const { fields, summary } = await run(scenario, { nodes: 24, viscosity: "none", limiter: "none" });
    assert.ok(Math.max(...fields.p.data) - 1 < 3e-8 && summary.steps > 100);
    cfls.push(summary.configuration.cfl);
  }
  assert.ok(cfls[0] >= 2.7 && cfls[1] <= 2.3, String(cfls));
});

Deno.test("a shock tube on triangles is as accurate as with RK4, in half the steps", async () => {
  const [long, short] = [
    await summaryOf("sod", { nodes: 200 }),
    await summaryOf("sod", { nodes: 200, integrator: "rk4" }),
  ];
  assert.ok(long.errors.rho.L1 < short.errors.rho.L1 && long.steps < 0.5 * short.steps);
  assert.equal(integratorOf(await summaryOf("sod", { nodes: 20, set: { interval: true } })), "rk4");
});

Deno.test("the default viscosity does not shorten the step, unless it is scaled up", async () => {
  const shares = async (viscosity) => {
    const courants = [];
    const watcher = {
      name: "watch",
      role: "physics",
      setup: (sim) => ({ afterStep: () => void courants.push(sim.dt * sim.crossingRate / sim.cfl) }),
    };
    const { parameters: _, plugins, ...definition } = blast.define();
    await run(defineScenario({ ...definition, plugins: [...plugins, watcher] }), { nodes: 36, degree: 3, viscosity });
    return courants.slice(1).toSorted()[courants.length >> 1];
  };
  assert.ok(await shares("residual") > 0.9);
  assert.ok(await shares("residual:scale=2") < 0.7);
});

testInFolder("a run that began with RK4 as the default goes on with it", async (out) => {
  Deno.copyFileSync(
    join(import.meta.dirname!, "../../released/56f4dcd/checkpoints/orszag-tang.alfven"),
    join(out, "checkpoint.alfven"),
  );
  for (const endTime of [0.3, 0.35]) {
    assert.equal(integratorOf((await launch(resumeJob(out, { endTime }))).summary), "rk4");
  }
});

Deno.test("a slow drop 1,000 times as dense does not heat the gas that it moves through", async () => {
  const initial = ({ x, y }) => {
    const isDrop = Math.hypot(x - 0.5, y - 0.7) < 0.15;
    return { rho: isDrop ? 1000 : 1, u: [0, isDrop ? -0.4 : 0], p: 30 };
  };
  const drop = defineScenario({
    name: "drop",
    mesh: rectangle(torus),
    endTime: 0.7,
    initial,
    plugins: [compressibleEuler()],
  });
  for (const degree of [1, 2, 3]) {
    const { min } = await summaryOf(drop, { nodes: 42, degree });
    assert.ok(min.rho > 0.75, `degree ${degree}: ${min.rho}`);
  }
});
