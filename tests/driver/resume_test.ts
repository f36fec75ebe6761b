import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { launch } from "../../driver/launch.ts";
import type { RunOptions } from "../../driver/options.ts";
import { resumeJob } from "../../driver/resume.ts";
import {
  assertProbesAgree,
  assertSameResults,
  filesOf,
  rowsOf,
  stopAtStep,
  summaryOf,
  testInFolder,
  timesOf,
  trialJob,
} from "./trials.ts";

const METHODS: Record<string, RunOptions> = {
  "the default method": {},
  "the paper's method at degree 3": { preset: "paper", degree: 3 },
  "long and short steps in turn": {
    integrator: "rk46",
    nodes: 18,
    output: ["vtu:times=[0.003,0.07,0.075]", "history"],
  },
  "retried steps": { set: { fault: "retry" } },
  "retried steps of the paper's method": { preset: "paper", limiter: "positivity", set: { fault: "retry" } },
};

for (const [name, options] of Object.entries(METHODS)) {
  testInFolder(`a run that is stopped before every step has an unbroken one's bits: ${name}`, async (folder) => {
    const [whole, broken] = [join(folder, "whole"), join(folder, "broken")];
    const { summary } = await launch(trialJob(whole, options));
    assert.equal(summary.status, "finished", summary.reason);
    assert.equal(summary.interventions["retried steps"] > 0, options.set !== undefined);
    await launch(trialJob(broken, options), stopAtStep(0));
    for (let step = 1; step <= summary.steps; step++) {
      assert.equal((await launch(resumeJob(broken, {}), stopAtStep(step))).summary.steps, step);
    }
    assertSameResults(broken, whole);
  });
}

testInFolder("what a run wrote after its last checkpoint is not doubled, even in a moved folder", async (folder) => {
  const [whole, moved] = [join(folder, "whole"), join(folder, "moved")];
  await launch(trialJob(whole), stopAtStep(3));
  const { "checkpoint.alfven": early } = filesOf(whole);
  await launch(resumeJob(whole, {}));
  cpSync(whole, moved, { recursive: true });
  Deno.writeFileSync(join(moved, "checkpoint.alfven"), early);
  Deno.writeTextFileSync(join(moved, "checkpoint.alfven.partial"), "half");
  await launch(resumeJob(moved, {}));
  assertSameResults(moved, whole);
});

testInFolder("a finished run goes on to a later time, on other threads, without its old reference", async (folder) => {
  const [whole, out, reference] = [join(folder, "whole"), join(folder, "out"), join(folder, "true.csv")];
  Deno.writeTextFileSync(reference, "x,y,rho\n0.5,0.5,1\n");
  await launch(trialJob(whole));
  assert.ok((await launch(trialJob(out, { endTime: 0.1, reference }))).summary.errors);
  assert.throws(() => resumeJob(out, { endTime: 0.05 }), /already at t = 0.1/);
  const { summary } = await launch(resumeJob(out, { endTime: 0.2, threads: 2 }));
  assert.deepEqual([summary.time, summary.threads, summary.errors, summary.warnings], [0.2, 2, undefined, []]);
  assert.deepEqual(timesOf(out, "trial.pvd"), [0, 0.05, 0.1, 0.15, 0.2]);
  assertProbesAgree(out, whole, 1e-9);
  const steps = rowsOf(out, "history.csv").map(({ step }) => step);
  assert.ok(steps.every((step, k) => k === 0 || [1, 2].includes(step - steps[k - 1])), `${steps}`);
});

testInFolder("a writer that sits out a part of the run carries its series on afterwards", async (out) => {
  await launch(trialJob(out), stopAtStep(0));
  const job = resumeJob(out, {});
  await launch({ ...job, options: { ...job.options, output: ["history"], endTime: 0.07 } });
  await launch(job);
  assert.deepEqual(timesOf(out, "trial.pvd"), [0, 0.1, 0.15, 0.2]);
});

testInFolder("a changed scenario is refused if the state cannot fit it, and else noted", async (out) => {
  await launch(trialJob(out), stopAtStep(2));
  const job = resumeJob(out, {}), before = filesOf(out);
  const withGlm = launch({ ...job, options: { ...job.options, cleaning: "glm" } });
  await assert.rejects(withGlm, { name: "InputError", message: /the variables rho, m\[2\]/ });
  assert.deepEqual(filesOf(out), before);
  await launch(resumeJob(out, { cfl: 0.5 }));
  assert.match(summaryOf(out).warnings.join(), /^Changed since the checkpoint at t = [\d.]+: the Courant number\.$/);
});

testInFolder("a history that was cut meanwhile is set aside with a warning", async (out) => {
  await launch(trialJob(out), stopAtStep(3));
  Deno.writeTextFileSync(join(out, "history.csv"), "mine");
  assert.match((await launch(resumeJob(out, {}))).summary.warnings[0], /history.csv is shorter/);
  assert.equal(Deno.readTextFileSync(join(out, "history.csv.old")), "mine");
  assert.equal(rowsOf(out, "history.csv")[0].step, 4);
});
