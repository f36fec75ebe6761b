import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as fc from "fast-check";
import { readCheckpoint } from "../../driver/checkpoint/checkpoints.ts";
import { launch } from "../../driver/launch.ts";
import { resumeJob } from "../../driver/resume.ts";
import { ALFVEN, type Ending, endingOf, start } from "../cli/alfven.ts";
import { assertSameResults, filesOf, stopAtStep, summaryOf, testInFolder, trialJob } from "../driver/trials.ts";

testInFolder("after SIGKILL at 20 random moments the run ends with an unbroken one's bits", async (folder) => {
  const [whole, out] = [join(folder, "whole"), join(folder, "out")];
  // With a checkpoint after every step, most of the time goes to writing, so most kills come in the middle of it.
  const options = { endTime: 20, output: ["vtu:every=0.25", "history"] };
  await launch(trialJob(whole, options));
  await launch(trialJob(out, options), stopAtStep(1));
  for (const milliseconds of await fc.sample(fc.noBias(fc.nat(15)), { seed: 4, numRuns: 20 })) {
    const { step } = readCheckpoint(out);
    const child = start(Deno.execPath(), [...ALFVEN, "resume", out, "--checkpoint-every=1e-9"], folder);
    let hasEnded = false;
    const ending = endingOf(child).finally(() => hasEnded = true);
    while (!hasEnded && readCheckpoint(out).step === step) await sleep(10);
    await sleep(milliseconds);
    if (!hasEnded) child.kill("SIGKILL");
    assert.equal((await ending).code, 137, (await ending).stderr);
  }
  await launch(resumeJob(out, { checkpointEvery: 300 }));
  assertSameResults(out, whole);
});

/** Resumes with room for only so many blocks of 512 bytes in each file, which to a writer is a full disk. */
function resumeWithin(blocks: number, out: string): Promise<Ending> {
  const script = `trap '' XFSZ; ulimit -f ${blocks}; exec "$@"`;
  const deno = [Deno.execPath(), ALFVEN[0], "--no-code-cache", ...ALFVEN.slice(1)];
  return endingOf(start("sh", ["-c", script, "sh", ...deno, "resume", out, "--checkpoint-every=1e-9"], out));
}

testInFolder("a full disk leaves the last checkpoint whole, and no half-written file", async (folder) => {
  const [whole, out] = [join(folder, "whole"), join(folder, "out")];
  await launch(trialJob(whole));
  await launch(trialJob(out), stopAtStep(1));
  const before = filesOf(out), blocksOf = (name: string): number => Math.floor(before[name].length / 512);

  for (const blocks of [0, blocksOf("trial_0000.vtu") - 1]) {
    const { code, stderr } = await resumeWithin(blocks, out);
    assert.equal(code, 1, stderr);
    assert.match(stderr, /Error: Plugin "\w+", in output: File too large/);
    assert.doesNotMatch(stderr, /^\s+at /m);
    assert.deepEqual(Object.keys(filesOf(out)).filter((name) => !(name in before)), []);
    assert.equal(existsSync(join(out, "summary.json")), blocks > 0);
  }
  // Only the checkpoints do not fit, which is no reason to give up.
  const { code, stderr } = await resumeWithin(blocksOf("checkpoint.alfven") - 1, out);
  assert.equal(code, 0, stderr);
  assert.equal(stderr.match(/Warning: A checkpoint could not be written/g)!.length, 1);
  assert.ok(summaryOf(out).interventions["checkpoints not written"] > 1);

  assert.deepEqual(filesOf(out)["checkpoint.alfven"], before["checkpoint.alfven"]);
  await launch(resumeJob(out, {}));
  assertSameResults(out, whole);
});
