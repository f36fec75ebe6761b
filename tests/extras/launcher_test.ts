// The launcher under Node.js, with another Deno, and in a terminal that hangs up.
import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { shellWord } from "../../cli/text.ts";
import { endingOf, LAUNCHER, start, TASK } from "../cli/alfven.ts";
import { summaryOf, testInFolder, TRIAL } from "../driver/trials.ts";

testInFolder("the V8 flag is passed unless it is switched off or unknown", async (folder) => {
  // A launcher with no packages beside it takes the Deno on the PATH.
  for (
    const path of [
      "bin",
      "driver/engine_flags.js",
      "driver/host.js",
      "driver/system_files.js",
      "package.json",
      "main.ts",
    ]
  ) {
    cpSync(join(LAUNCHER, "../..", path), join(folder, path), { recursive: true });
  }
  const script = '#!/bin/sh\ncase "$*" in *wasm-bounds*) [ -z "$REFUSES" ] || exit 1;; esac\necho "$*"\n';
  Deno.writeTextFileSync(join(folder, "deno"), script, { mode: 0o755 });
  const launch = (env: object) =>
    endingOf(
      start("node", ["bin/alfven.js", "list"], folder, {
        ALFVEN_BOUNDS_CHECKS: "",
        PATH: folder + delimiter + Deno.env.get("PATH"),
        ...env,
      }),
    );
  assert.match((await launch({})).stdout, /^run --v8-flags=--no-wasm-bounds-checks,--no-lazy,\S+ --allow-read .* list/);
  assert.match((await launch({ ALFVEN_BOUNDS_CHECKS: "1" })).stdout, /^run --allow-read .* list/);
  const { stdout, stderr } = await launch({ REFUSES: "1" });
  assert.match(stdout + stderr, /^run --allow-read .* list\nNote: This Deno cannot skip/);
});

for (const [name, launcher] of [["a task", TASK], ["Node.js", ["node", LAUNCHER]]] as const) {
  testInFolder(`a terminal that hangs up stops the run of ${name}, with a checkpoint`, async (folder) => {
    const command = [...launcher, "run", TRIAL, "--output=none", "--end-time=1e5", "--out=out"].map(shellWord).join(
      " ",
    );
    const terminal = start("env", [
      "-u",
      "INIT_CWD",
      "--default-signal=HUP",
      "script",
      "-qec",
      `exec ${command}`,
      "/dev/null",
    ], folder);
    for await (const text of terminal.stdout.pipeThrough(new TextDecoderStream())) {
      if (text.includes(" left")) break;
    }
    terminal.kill("SIGKILL");
    await Promise.all([terminal.status, terminal.stderr.cancel()]);
    for (let tries = 0; tries < 300 && !existsSync(join(folder, "out/summary.json")); tries++) {
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    // The summary is written twice, and the folder must outlast the second time.
    await new Promise((resolve) => setTimeout(resolve, 500));
    assert.equal(summaryOf(join(folder, "out")).status, "stopped");
    assert.ok(existsSync(join(folder, "out/checkpoint.alfven")));
  });
}
