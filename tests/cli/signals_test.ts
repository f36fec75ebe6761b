import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { optionsOf } from "../../cli/flags.ts";
import { launch } from "../../driver/launch.ts";
import { assertSameResults, filesOf, PROBES, summaryOf, testInFolder, TRIAL, trialJob } from "../driver/trials.ts";
import { alfven, LAUNCHER, signalled, TASK } from "./alfven.ts";

const RUN = ["run", TRIAL, "--output", "vtu,history", "--probes", PROBES, "--out", "my results"];

for (const [signal, threads] of [["SIGTERM", 2], ["SIGINT", 1]] as const) {
  testInFolder(`${signal} and resume give an unbroken run's bits on ${threads} threads`, async (folder) => {
    const [whole, out] = [join(folder, "whole"), join(folder, "my results")];
    await launch(trialJob(whole, { threads }));
    const stopped = await alfven([...RUN, `--threads=${threads}`], folder, { SIGNAL_AT: `${signal} 2` });
    assert.equal(stopped.code, 3, stopped.stderr);
    assert.match(stopped.stdout, /^ *\d+% {2}t = .* left$/m);
    assert.match(stopped.stdout, /alfven resume 'my results'/);
    assert.ok(!(stopped.stdout + stopped.stderr).includes("\r"));
    assert.equal(summaryOf(out).status, "stopped");
    const resumed = await alfven(["resume", "my results"], folder);
    assert.equal(resumed.code, 0, resumed.stderr);
    assertSameResults(out, whole);
  });
}

testInFolder("a signal in set-up spares earlier results, and one in the last output loses nothing", async (folder) => {
  const [whole, out] = [join(folder, "whole"), join(folder, "my results")];
  await launch(trialJob(whole));
  assert.equal((await alfven(RUN, folder, { SIGNAL_AT: "SIGTERM end" })).code, 0);
  assertSameResults(out, whole);
  const before = filesOf(out);
  assert.equal((await alfven([...RUN, "--force"], folder, { SIGNAL_AT: "SIGTERM setup" })).code, 143);
  assert.deepEqual(filesOf(out), before);
});

const LONG = ["run", TRIAL, "--output", "history", "--end-time", "1e5", "--out", "out"];

for (const signal of ["SIGUSR1", "SIGUSR2", "SIGXCPU"] as const) {
  testInFolder(`${signal} to a task stops its run with a checkpoint`, async (folder) => {
    const { code, stderr } = await signalled([...TASK, ...LONG], folder, [signal]);
    assert.deepEqual([code, stderr, summaryOf(join(folder, "out")).status], [3, "", "stopped"]);
    assert.ok("checkpoint.alfven" in filesOf(join(folder, "out")));
  });
}

const INSTALLED = [Deno.execPath(), "run", "--no-config", "--allow-all", LAUNCHER];

testInFolder("SIGUSR1 late in a run, after a SIGCONT, opens no debugger", async (folder) => {
  const { code, stderr } = await signalled([...INSTALLED, ...LONG], folder, ["SIGCONT", "SIGUSR1"]);
  assert.deepEqual([code, stderr], [3, ""]);
});

testInFolder(
  "a command that an earlier release installed, with fewer permissions, passes signals on",
  async (folder) => {
    const earlier = [Deno.execPath(), "run", "--no-config", "--allow-read", "--allow-env", "--allow-run", LAUNCHER];
    const { code, stderr } = await signalled([...earlier, ...LONG], folder, ["SIGCONT", "SIGTERM"]);
    assert.deepEqual([code, stderr], [3, ""]);
  },
);

testInFolder("a hang-up stops a run with a checkpoint", async (folder) => {
  assert.equal((await signalled([...INSTALLED, ...LONG], folder, ["SIGHUP"])).code, 3);
  assert.ok("checkpoint.alfven" in filesOf(join(folder, "out")));
});

for (const [name, launcher] of [["a task", TASK], ["the command", INSTALLED]] as const) {
  testInFolder(`under nohup, ${name} writes a checkpoint at a hang-up and goes on`, async (folder) => {
    const { code, stdout } = await signalled(
      ["nohup", ...launcher, ...LONG],
      folder,
      ["SIGHUP", "SIGTERM"],
      async () => {
        while (!existsSync(join(folder, "out/checkpoint.alfven"))) {
          await new Promise((resolve) => setTimeout(resolve, 50));
        }
        assert.ok(!existsSync(join(folder, "out/summary.json")));
      },
    );
    assert.equal(code, 3, stdout);
  });
}

testInFolder("a second SIGTERM ends a run that is stuck in a plugin", async (folder) => {
  const stuck = [...TASK, ...LONG, "--threads", "2", "--set", "fault=endless"];
  assert.equal((await signalled(stuck, folder, ["SIGTERM", "SIGTERM"])).code, 137);
});

testInFolder("each part of a chain of jobs that are out of time gets on, and the last has no limit", async (folder) => {
  const [whole, out] = [join(folder, "whole"), join(folder, "my results")];
  await launch(trialJob(whole));
  assert.equal((await alfven([...RUN, "--max-wall-time", "1"], folder)).code, 3);
  assert.equal((await alfven(["resume", out, "--max-wall-time", "00:00:01"], folder)).code, 3);
  assert.equal(summaryOf(out).steps, 2);
  assert.equal((await alfven(["resume", out], folder)).code, 0);
  assertSameResults(out, whole);
});

Deno.test("a wall time is read as people and batch systems write it", () => {
  const secondsOf = (text: string) => optionsOf({ "max-wall-time": text }).maxWallTime;
  for (const text of ["5400", "5.4e3", "90m", "90 min", "1.5H", "1:30:00", "0-01:30:00"]) {
    assert.equal(secondsOf(text), 5400, text);
  }
  assert.equal(secondsOf("2-00:00:01"), 172801);
  for (const text of ["", "0", "-5", "1:30", "soon", "1..5h"]) {
    assert.throws(() => secondsOf(text), /--max-wall-time must be/);
  }
});
