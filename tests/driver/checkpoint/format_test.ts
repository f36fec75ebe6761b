import assert from "node:assert/strict";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import * as fc from "fast-check";
import { writeCheckpoint } from "../../../driver/checkpoint/writer.ts";
import { serial } from "../../../numerics/parallel/communicator.ts";
import { joinChecksums } from "../../../driver/checkpoint/checksum.ts";
import { InputError } from "../../../numerics/support/errors.ts";
import { readCheckpoint } from "../../../driver/checkpoint/checkpoints.ts";
import { launch } from "../../../driver/launch.ts";
import { resumeJob } from "../../../driver/resume.ts";
import { stopAtStep, testInFolder, trialJob } from "../trials.ts";
import { mutationsOf } from "../tables/mutations.ts";

async function smallCheckpoint(out: string): Promise<{ path: string; bytes: Uint8Array }> {
  await launch(trialJob(out, { nodes: 4, endTime: 0.15 }), stopAtStep(2));
  const path = join(out, "checkpoint.alfven");
  return { path, bytes: Deno.readFileSync(path) };
}

testInFolder("every damaged checkpoint is refused by name", async (out) => {
  const { path, bytes } = await smallCheckpoint(out);
  const cuts = fc.noBias(fc.nat(bytes.length - 1)).map((length) => bytes.slice(0, length));
  const flips = fc.nat(8 * 20).map((bit) => bytes.map((byte, at) => at === bit >> 3 ? byte ^ 1 << bit % 8 : byte));
  await fc.assert(
    fc.property(fc.oneof(mutationsOf([bytes]), cuts, flips), (damaged) => {
      fc.pre(damaged.length !== bytes.length || damaged.some((byte, at) => byte !== bytes[at]));
      Deno.writeFileSync(path, damaged);
      assert.throws(() => resumeJob(out, {}), (error) => error instanceof InputError && error.message.includes(path));
    }),
    { seed: 4, numRuns: 600 },
  );
});

/** The paths to all values within a JSON value. */
function pathsIn(value: unknown): string[][] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, part]) => [[key], ...pathsIn(part).map((rest) => [key, ...rest])]);
}

testInFolder("a nonsensical header under a right checksum gives a run or a clear error", async (out) => {
  const { path, bytes } = await smallCheckpoint(out), header = readCheckpoint(out);
  const fields = bytes.subarray(16 + new DataView(bytes.buffer).getUint32(12, true), -4);
  // The summary's record of the plugins is long, and is only compared.
  const paths = pathsIn(header).filter((keys) => !keys.join().startsWith("run,configuration,plugins,"));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...paths),
      fc.constantFrom(undefined, null, -1, "x", [], {}),
      async (keys, value) => {
        const changed = structuredClone(header);
        Reflect.set(
          keys.slice(0, -1).reduce((part: object, key) => Reflect.get(part, key), changed),
          keys.at(-1)!,
          value,
        );
        writeCheckpoint(serial, path, changed, [{ at: 0, values: fields }]);
        try {
          const job = resumeJob(out, {});
          await launch({ ...job, options: { ...job.options, output: ["vtu", "history"], checkpointEvery: 0 } });
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      },
    ),
    { seed: 4, numRuns: 100 },
  );
});

testInFolder("a checkpoint of a later format, or none, is refused with the cause", async (out) => {
  assert.throws(() => resumeJob(out, {}), /checkpoint.alfven: there is no such file/);
  const { path, bytes } = await smallCheckpoint(out);
  Deno.writeFileSync(path, bytes.with(8, 3));
  assert.throws(() => resumeJob(out, {}), /format version 3, and this release reads versions 1 to 2/);
});

Deno.test("the checksums of two parts give that of the whole", () => {
  const bytes = new Uint8Array(70_001).map((_, at) => at * at % 251);
  for (const cut of [0, 1, 4096, 70_000, 70_001]) {
    assert.equal(
      joinChecksums(crc32(bytes.subarray(0, cut)), crc32(bytes.subarray(cut)), bytes.length - cut),
      crc32(bytes),
    );
  }
});
