import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { readCheckpoint } from "../../../driver/checkpoint/checkpoints.ts";
import { writeCheckpoint } from "../../../driver/checkpoint/writer.ts";
import { serial } from "../../../numerics/parallel/communicator.ts";
import { createJob } from "../../../driver/job.ts";
import { launch } from "../../../driver/launch.ts";
import { resumeJob } from "../../../driver/resume.ts";
import { assertSameResults, stopAtStep, testInFolder, trialJob } from "../trials.ts";

const KEPT = join(import.meta.dirname!, "../../released/56f4dcd/checkpoints");

for (const [domain, threads] of [["gmshChannel", 1], ["gmshCube", 2]] as const) {
  testInFolder(`a run on ${domain} resumes with the same bits after its mesh file has gone`, async (folder) => {
    const [input, whole, broken] = ["input", "whole", "broken"].map((name) => join(folder, name));
    cpSync(KEPT, input, { recursive: true });
    const options = { set: { domain }, degree: 2, endTime: 0.4, threads, output: ["vtu", "history"] };
    await launch(createJob(join(input, "cases.ts"), { ...options, out: whole }));
    await launch(createJob(join(input, "cases.ts"), { ...options, out: broken }), stopAtStep(2));
    for (const file of ["channel.msh", "cube.msh"]) Deno.removeSync(join(input, file));
    await launch(resumeJob(broken, {}));
    assertSameResults(broken, whole);
  });
}

testInFolder("a scenario that now builds another mesh goes on with the checkpoint's, and says so", async (out) => {
  const { summary: before } = await launch(trialJob(out), stopAtStep(2)), job = resumeJob(out, {});
  const { summary } = await launch({ ...job, options: { ...job.options, set: { width: 2 } } });
  assert.deepEqual([summary.status, summary.volume], ["finished", before.volume]);
  assert.deepEqual(summary.configuration.mesh, before.configuration.mesh);
  assert.match(summary.warnings[0], /mesh has changed since the checkpoint. The run goes on with the mesh that it had/);
});

/** Writes the checkpoint again with one field under a name that nobody asks for, or with its last bytes changed. */
function rewrite(out: string, hidden: string, tail: number[] = []): void {
  const path = join(out, "checkpoint.alfven"), bytes = Deno.readFileSync(path), header = readCheckpoint(out);
  const fields = header.fields.map((field) => field.name === hidden ? { ...field, name: "unknown" } : field);
  bytes.set(tail, bytes.length - 4 - tail.length);
  const values = bytes.subarray(16 + new DataView(bytes.buffer).getUint32(12, true), -4);
  writeCheckpoint(serial, path, { ...header, fields }, [{ at: 0, values }]);
}

for (const viscosity of ["residual", "entropy"]) {
  testInFolder(`any history may be missing, and then starts afresh: ${viscosity} viscosity`, async (folder) => {
    const options = { set: { domain: "hole" }, nodes: 24, endTime: 0.2, viscosity, output: ["history"], threads: 1 };
    const first = join(folder, "first"), job = createJob(join(KEPT, "cases.ts"), { ...options, out: first });
    const { snapshot: whole } = await launch(
      { ...job, options: { ...job.options, out: undefined, output: [] } },
      {},
      true,
    );
    await launch(job, stopAtStep(3));
    const histories = readCheckpoint(first).fields.map(({ name }) => name).filter((name) => name !== "state");
    assert.ok(histories.length >= 6 && histories.includes("outflow at right"));
    for (const [k, name] of histories.entries()) {
      const out = join(folder, `${k}`), notices: string[] = [];
      cpSync(first, out, { recursive: true });
      rewrite(out, name);
      const { summary, snapshot } = await launch(resumeJob(out, {}), { notice: (text) => notices.push(text) }, true);
      assert.deepEqual([summary.status, summary.interventions["histories started afresh"]], ["finished", 1], name);
      assert.deepEqual(notices, [`The checkpoint lacks "${name}", so that history starts afresh.`]);
      const apart = Math.max(...snapshot!.fields[0].values.map((rho, i) => Math.abs(rho - whole!.fields[0].values[i])));
      assert.ok(apart < 0.01, `without ${name}, the density differs by ${apart}`);
    }
  });
}

testInFolder("a checkpoint without a state, or whose mesh cannot be one, is refused", async (out) => {
  await launch(trialJob(out), stopAtStep(2));
  rewrite(out, "state");
  await assert.rejects(launch(resumeJob(out, {})), { name: "InputError", message: /no state/ });
  rewrite(out, "", [255, 255, 255, 127]);
  await assert.rejects(launch(resumeJob(out, {})), { name: "InputError", message: /cells do not fit its vertices/ });
});
