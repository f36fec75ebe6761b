import assert from "node:assert/strict";
import { join } from "node:path";
import { launch } from "../../driver/launch.ts";
import { run } from "../../mod.ts";
import { filesOf, stopAtStep, summaryOf, testInFolder, TRIAL, trialJob } from "./trials.ts";

const BARE = { limiter: "none", cleaning: "none", viscosity: "none" };

for (const threads of [1, 2]) {
  for (const [fault, value] of [["nan", "NaN"], ["negative-density", "-1"]]) {
    testInFolder(`${fault} on ${threads} threads ends the run with its place and the last good state`, async (out) => {
      const output = ["vtu:everySteps=1"];
      await launch(trialJob(out, { ...BARE, threads, output, set: { fault } }));
      const { status, reason, steps, time } = summaryOf(out), files = filesOf(out);
      assert.deepEqual([status, steps], ["failed", 3]);
      const where = `At t = ${Number(time.toPrecision(6))}, step 4: rho = ${value} at (x, y) = (0.75, 0.75)`;
      assert.ok(reason!.startsWith(where) && reason!.includes(". Try --"), reason);
      assert.ok(reason!.includes(join(out, "last-good.vtu")));
      assert.deepEqual(files["last-good.vtu"], files["trial_0003.vtu"]);
    });
  }

  Deno.test(`a NaN that the solves have spread over ${threads} threads is traced to its source`, async () => {
    await assert.rejects(run(TRIAL, { threads, set: { fault: "nan-load" } }), {
      name: "RunError",
      message: /step 1: the rate of E = NaN at \(x, y\) = \(0.75, 0.75\), from plugin "heater". .* halved 8 times/,
    });
  });

  testInFolder(`negative pressure on ${threads} threads warns once and is counted`, async (out) => {
    const heard: string[] = [],
      job = trialJob(out, { ...BARE, viscosity: "first-order", threads, set: { fault: "negative-pressure" } });
    const { summary } = await launch(job, { warning: (message) => heard.push(message) });
    assert.equal(summary.status, "finished", summary.reason);
    assert.equal(heard.length, 1);
    assert.match(heard[0], /step 4: p = -[\d.]+ at \(x, y\) = \(0.75, 0.75\)/);
    assert.equal(summary.interventions["steps with negative p"], summary.steps - 3);
    assert.ok(summary.min.p < 0);
  });

  testInFolder(`an exception on the last of ${threads} threads ends all, and names plugin and hook`, async (out) => {
    await launch(trialJob(out, { threads, set: { fault: "throw" } }));
    const { status, reason, steps } = summaryOf(out);
    assert.deepEqual([status, steps], ["failed", 3]);
    assert.match(reason!, /^Plugin "fuse", in addLoad: the fuse has blown \(.*trial\.ts:\d+:\d+\)/);
  });
}

for (const fault of ["throw", "throw-on-first", "throw-in-output", "exit"]) {
  testInFolder(`${fault} on one of three threads leaves the last good state`, async (folder) => {
    const [sound, out] = [join(folder, "sound"), join(folder, "out")],
      options = { threads: 3, output: ["vtu:everySteps=1"] };
    const inOutput = fault === "throw-in-output";
    if (inOutput) await launch(trialJob(sound, options));
    const writers = inOutput ? { output: ["fuse", ...options.output] } : {};
    const { summary } = await launch(trialJob(out, { ...options, ...writers, set: { fault } }));
    assert.match(summary.reason!, fault === "exit" ? /called exit\(7\) \(.*trial\.ts:/ : /the fuse has blown/);
    assert.ok(summary.reason!.endsWith(`${join(out, "last-good.vtu")}.`), summary.reason);
    // The viscosity may already be that of the next step.
    const solution = (bytes: Uint8Array) => {
      const text = new TextDecoder("latin1").decode(bytes),
        end = Number(text.match(/Name="viscosity".*offset="(\d+)"/)![1]);
      return bytes.subarray(0, text.indexOf("_", text.indexOf("<AppendedData")) + end);
    };
    assert.deepEqual(
      solution(filesOf(out)["last-good.vtu"]),
      solution(filesOf(inOutput ? sound : out)["trial_0003.vtu"]),
    );
  });
}

Deno.test("a worker that closes itself in set-up ends the run", async () => {
  await assert.rejects(run(TRIAL, { threads: 2, set: { fault: "close-in-setup" } }), /called close\(\)/);
});

testInFolder("an error that a worker does not await ends the run too", async (out) => {
  const { summary } = await launch(trialJob(out, { threads: 2, set: { fault: "stray-rejection" } }));
  assert.match(summary.reason!, /the fuse has blown/);
});

testInFolder("a failure after the last step keeps the figures and the checkpoint", async (out) => {
  await launch(trialJob(out, { set: { fault: "throw-at-finish" } }));
  const { status, reason, drift } = summaryOf(out);
  assert.deepEqual([status, Object.keys(drift)], ["failed", ["mass", "energy"]]);
  assert.match(reason!, /"fuse", in finish/);
  assert.ok("checkpoint.alfven" in filesOf(out));
});

testInFolder("a stop without its checkpoint is a failure", async (out) => {
  const stop = stopAtStep(2);
  const { summary } = await launch(trialJob(out), {
    ...stop,
    started(sim) {
      stop.started!(sim);
      Deno.mkdirSync(join(out, "checkpoint.alfven.partial"));
    },
  });
  assert.deepEqual([summary.status, summary.interventions["checkpoints not written"]], ["failed", 1]);
});

testInFolder("a worker's warning reaches the user, and so does one about a divergent field", async (out) => {
  const warningsOf = async (fault: string, threads: number): Promise<string> => {
    const heard: string[] = [], job = trialJob(out, { threads, force: true, endTime: 0.01, set: { fault } });
    await launch(job, { warning: (message) => heard.push(message) });
    return heard.join();
  };
  assert.equal(await warningsOf("warn", 2), "I am worried.");
  assert.match(await warningsOf("divergent", 1), /initial B is far from divergence-free/);
  assert.equal(await warningsOf("", 1), "");
});

Deno.test("with GLM too, a NaN is traced to its source", async () => {
  await assert.rejects(run(TRIAL, { cleaning: "glm", set: { fault: "nan-load" } }), {
    message: /the rate of E = NaN at \(x, y\) = \(0.75, 0.75\), from plugin "heater"/,
  });
});
