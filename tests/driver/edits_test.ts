import assert from "node:assert/strict";
import { join } from "node:path";
import { createJob } from "../../driver/job.ts";
import { launch } from "../../driver/launch.ts";
import type { RunOptions } from "../../driver/options.ts";
import { resumeJob, type ResumeOptions } from "../../driver/resume.ts";
import { testInFolder } from "./trials.ts";

const SCENARIO = `import { compressibleEuler, defineScenario, dirichlet, interval, outflow } from "alfven";
export default defineScenario({
  name: "edited", mesh: interval({ x: [0, 1] }), nodes: 24, degree: 1, endTime: 0.05,
  initial: ({ x }) => ({ rho: 1, u: [3, 0], p: 1 }),
  plugins: [compressibleEuler(), dirichlet({ on: "left", values: ({ t }) => ({ p: 1 + t }) }), outflow({ on: "right" })],
});`;

/** What the user is warned of on resuming after an edit. A module loads once, so the edited one is a new file. */
async function warningsAfter(
  folder: string,
  [from, to]: string[],
  resume: ResumeOptions = {},
  first: RunOptions = {},
  text = SCENARIO,
) {
  const out = Deno.makeTempDirSync({ dir: folder }), heard: string[] = [];
  const [before, after] = ["before.ts", "after.ts"].map((name) => join(out, name));
  Deno.writeTextFileSync(before, text);
  Deno.writeTextFileSync(after, text.replace(from, to));
  await launch(createJob(before, { out, output: ["none"], ...first }));
  await launch(resumeJob(out, { ...resume, scenario: after }), { warning: (message) => heard.push(message) });
  return heard.join("\n");
}

testInFolder("resume says that it ignores an edited end time, resolution or degree", async (folder) => {
  assert.match(await warningsAfter(folder, ["0.05", "0.1"]), /^The scenario's endTime is now 0.1, .* --end-time 0.1.$/);
  assert.match(
    await warningsAfter(folder, ["24", "48"]),
    /^The scenario's nodes is now 48, .* its own, 24. .*new run.$/,
  );
  assert.match(await warningsAfter(folder, ["degree: 1", "degree: 2"]), /degree is now 2/);
});

testInFolder("resume warns of an edited initial state or boundary function", async (folder) => {
  assert.match(
    await warningsAfter(folder, ["rho: 1", "rho: 4"], { endTime: 0.1 }),
    /^The scenario's initial rho has changed/,
  );
  assert.match(await warningsAfter(folder, ["[3, 0]", "[3, x ? 0 : 1e-3]"]), /initial uy has changed/);
  assert.match(await warningsAfter(folder, ["1 + t", "1 + 2 * t"]), /^Changed since .*: the boundary.$/);
});

testInFolder("flags, other threads, comments and random data are not taken for edits", async (folder) => {
  const comment = ["export", "// A remark.\nexport"];
  assert.equal(await warningsAfter(folder, comment, { threads: 2 }, { nodes: 30, degree: 2, endTime: 0.02 }), "");
  assert.equal(await warningsAfter(folder, ["0.05", "0.1"], { endTime: 0.1 }), "");
  assert.equal(
    await warningsAfter(folder, comment, {}, {}, SCENARIO.replace("rho: 1", "rho: 1 + Math.random() / 100")),
    "",
  );
});
