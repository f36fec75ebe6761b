import assert from "node:assert/strict";
import { join } from "node:path";
import { run } from "alfven";
import { createJob } from "../../../driver/job.ts";
import { launch } from "../../../driver/launch.ts";
import { resumeJob } from "../../../driver/resume.ts";
import { stopAtStep } from "../../driver/trials.ts";

export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The largest difference between two runs' values of a field. */
export const gapIn = (name, one, other) =>
  largest(one.fields[name].data.map((value, i) => value - other.fields[name].data[i]));

export async function assertSameOnTwoThreads(module, options, tolerance = 1e-10) {
  const one = await run(module, { ...options, threads: 1 }), two = await run(module, { ...options, threads: 2 });
  assert.equal(two.summary.steps, one.summary.steps);
  for (const name of Object.keys(one.fields).filter((name) => name !== "viscosity")) {
    const gap = gapIn(name, one, two);
    assert.ok(gap < tolerance, `${name} differs by ${gap} for ${JSON.stringify(options)}`);
  }
}

/** Stops a run half way and resumes it. It must end with the bits and the drift of one that was not stopped. */
export async function assertSameAfterResume(module, { endTime, ...others }) {
  const folder = Deno.makeTempDirSync(), options = { ...others, threads: 1, output: [`history:every=${endTime / 2}`] };
  try {
    const unbroken = await run(module, { ...options, endTime, out: join(folder, "unbroken") });
    const out = join(folder, "broken"), half = unbroken.summary.steps >> 1;
    assert.equal((await launch(createJob(module, { ...options, endTime, out }), stopAtStep(half))).summary.steps, half);
    const { snapshot, summary } = await launch(resumeJob(out, {}), {}, true);
    for (const { name, values } of snapshot.fields) assert.deepEqual(values, unbroken.fields[name].data, name);
    assert.deepEqual(summary.drift, unbroken.summary.drift);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
