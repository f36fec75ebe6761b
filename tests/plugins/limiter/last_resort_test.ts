import assert from "node:assert/strict";
import { compressibleEuler, defineScenario, type Plugin } from "alfven";
import { createJob } from "../../../driver/job.ts";
import { launch } from "../../../driver/launch.ts";
import { solutionOf } from "../../../driver/run.ts";
import { unitMesh } from "../../numerics/fem/fixtures.ts";

/** Runs one short step of a gas at rest, after which a plugin leaves the middle node with this energy. */
async function runWithEnergy(energy: number) {
  const drain: Plugin = {
    name: "drain",
    role: "physics",
    setup: (sim) => ({
      afterStep() {
        for (let i = 0; i < sim.space.owned; i++) if (sim.point(i).x === 0.5) sim.state.view.set(i, 3, energy);
      },
    }),
  };
  const scenario = defineScenario({
    name: "drained",
    mesh: unitMesh(1, true),
    nodes: 4000,
    endTime: 1e-6,
    initial: () => ({ rho: 1, u: [0, 0], p: 1 }),
    plugins: [compressibleEuler({ gamma: 2 }), drain],
  });
  const { summary, snapshot } = await launch(createJob(scenario, { threads: 1 }), {}, true);
  return { summary, ...solutionOf(snapshot!) };
}

Deno.test("the last resort acts on neighbours alone, and is counted", async () => {
  const { summary, points, fields } = await runWithEnergy(-0.01);
  assert.ok(summary.min.p > 0);
  assert.equal(summary.interventions["limiter: nodes mixed as a last resort"], 1);
  assert.ok(fields.p.data.every((p, i) => Math.abs(points.data[i] - 0.5) < 4e-4 || Math.abs(p - 1) < 1e-12));
  assert.deepEqual(summary.warnings, []);
});

Deno.test("it warns, with the place, when it has moved a noticeable share of a total", async () => {
  const { summary } = await runWithEnergy(-1);
  assert.equal(summary.status, "finished");
  assert.match(summary.warnings.join(), /mixing neighbours to keep them positive .* at x = 0.5/);
});
