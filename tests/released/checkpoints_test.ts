import assert from "node:assert/strict";
import { join } from "node:path";
import { launch } from "../../driver/launch.ts";
import { resumeJob } from "../../driver/resume.ts";
import { testInFolder } from "../driver/trials.ts";
import later from "./56f4dcd/checkpoints/later.json" with { type: "json" };

const KEPT = join(import.meta.dirname!, "56f4dcd/checkpoints");

/** Reads a file as the manual describes format 1, without the reader under test. */
function contentsOf(bytes: Uint8Array) {
  const view = new DataView(bytes.buffer);
  assert.equal(view.getUint32(8, true), 1);
  let at = 16 + view.getUint32(12, true);
  const header = JSON.parse(new TextDecoder().decode(bytes.subarray(16, at))), fields = new Map();
  for (const { name, width } of header.fields) {
    const row = (): number[] => Array.from({ length: width }, () => view.getFloat64((at += 8) - 8, true));
    fields.set(name, Array.from({ length: header.nodes }, row));
  }
  return { header, fields };
}

/** Resumes a kept checkpoint for as long again, and asserts that all of it was loaded. */
async function resumeWhole(name: string, out: string, options: object) {
  const bytes = Deno.readFileSync(join(KEPT, `${name}.alfven`)), { header, fields } = contentsOf(bytes);
  Deno.writeFileSync(join(out, "checkpoint.alfven"), bytes);
  const outcome = await launch(resumeJob(out, { endTime: 2 * header.time, ...options }), {
    started({ time, step, dt, savedFields, space: { globalIds } }) {
      assert.deepEqual([time, step, dt], [header.time, header.step, header.dt]);
      for (const [name, rows] of fields) {
        const { data, stride, width } = savedFields.get(name).field;
        globalIds.forEach((id, node) => {
          assert.deepEqual([...data.subarray(node * stride, node * stride + width)], rows[id], name);
        });
      }
    },
  }, true);
  const { status, reason, time, steps, min } = outcome.summary;
  assert.deepEqual([status, reason, time], ["finished", undefined, 2 * header.time]);
  assert.ok(steps > header.step && min.p > 0);
  return outcome;
}

for (const threads of [1, 2]) {
  testInFolder(`a built-in scenario's checkpoint of format 1 runs on, on ${threads} threads`, async (out) => {
    const { summary } = await resumeWhole("orszag-tang", out, { threads });
    // The drift counts from the start of the first run, which only the checkpoint remembers.
    assert.ok(summary.drift.mass < 1e-12 && summary.drift.energy < 1e-12);
  });
}

testInFolder("format 1 needs its scenario's mesh, and is then written as format 2, which does not", async (out) => {
  const scenario = join(out, "cases.ts"), source = Deno.readTextFileSync(join(KEPT, "cases.ts"));
  Deno.writeTextFileSync(scenario, source);
  Deno.copyFileSync(join(KEPT, "cube.msh"), join(out, "channel.msh"));
  await assert.rejects(resumeWhole("gmsh-channel-p3", out, { scenario }), /was made with another mesh/);
  Deno.copyFileSync(join(KEPT, "channel.msh"), join(out, "channel.msh"));
  await resumeWhole("gmsh-channel-p3", out, { scenario });
  Deno.removeSync(join(out, "channel.msh"));
  assert.equal((await launch(resumeJob(out, { endTime: 0.15 }))).summary.status, "finished");
});

for (const [name, expected] of Object.entries(later)) {
  testInFolder(`the release's checkpoint ${name} runs on as it did then`, async (out) => {
    const { snapshot } = await resumeWhole(name, out, { scenario: join(KEPT, "cases.ts") });
    // The paper's method is fixed. The default has changed, and no longer smears a dye on meshes as coarse as these.
    const isPaper = name.endsWith("paper"), tolerance = isPaper ? 1e-10 : 0.02;
    for (const [field, size] of Object.entries(expected).filter(([field]) => isPaper || field !== "dye")) {
      const { values } = snapshot!.fields.find(({ name }) => name === field)!;
      const now = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
      assert.ok(Math.abs(now / size - 1) < tolerance, `${field} is ${now}, and was ${size}`);
    }
  });
}
