// Runs the worked examples of docs/plugins.md as a user would: saved outside the project, through the command line.
import assert from "node:assert/strict";
import { join } from "node:path";
// @ts-types="@types/papaparse"
import Papa from "papaparse";
import { assertClose } from "../numerics/fem/fixtures.ts";

const ROOT = join(import.meta.dirname!, "../..");
const PAGE = await Deno.readTextFile(join(ROOT, "docs/plugins.md"));

/** Stoker's solution for the example's dam break, between the rarefaction and the shock, as a reference file. */
function plateau(): string {
  const gravity = 9.81, velocity = (h: number) => 2 * (Math.sqrt(2 * gravity) - Math.sqrt(gravity * h));
  let h = 1;
  for (let step = 0.5; step > 1e-12; step /= 2) {
    const trial = h + step;
    if (velocity(trial) > (trial - 1) * Math.sqrt(gravity * (trial + 1) / (2 * trial))) h = trial;
  }
  return ["x,y,h", ...[-1, 0, 1, 2, 3, 4].map((x) => `${x},0.3,${h}`)].join("\n");
}

Deno.test("the example viscosity and the example system run in compare, on one thread and on two", async () => {
  const cwd = await Deno.makeTempDir();
  try {
    const examples = [...PAGE.matchAll(/```ts\n\/\/ (\w+\.ts)\n([^]*?)```/g)];
    assert.deepEqual(examples.map(([, name]) => name), ["jump_viscosity.ts", "dam_break.ts"]);
    for (const [, name, code] of examples) {
      assert.deepEqual(code.match(/(?<=from ")[^"]+/g), ["alfven"]);
      await Deno.writeTextFile(join(cwd, name), code);
    }
    await Deno.writeTextFile(join(cwd, "plateau.csv"), plateau());
    const errors: number[][] = [];
    for (const threads of ["1", "2"]) {
      const { code, stderr } = await new Deno.Command(Deno.execPath(), {
        args: [
          ...["run", "-A", "--config", join(ROOT, "deno.json"), join(ROOT, "main.ts"), "compare", "./dam_break.ts"],
          ...["--viscosity", "entropy,./jump_viscosity.ts:gain=2", "--reference", "plateau.csv", "--field", "h"],
          ...["--threads", threads, "--jobs", "1", "--out", threads],
        ],
        cwd,
      }).output();
      assert.equal(code, 0, new TextDecoder().decode(stderr));
      const table = await Deno.readTextFile(join(cwd, threads, "compare.csv"));
      const rows = Papa.parse<Record<string, string>>(table.trim(), { header: true }).data;
      assert.deepEqual(rows.map(({ status }) => status), ["finished", "finished"]);
      errors.push(rows.map(({ error }) => Number(error)));
    }
    assertClose(errors[0], [0, 0], 0.005);
    assertClose(errors[1], errors[0], 1e-10);
  } finally {
    await Deno.remove(cwd, { recursive: true });
  }
});
