// Runs the worked examples of docs/plugins.md as a user would: saved outside the project, through the command line.
import assert from "node:assert/strict";
import { join } from "node:path";
// @ts-types="@types/papaparse"
import Papa from "papaparse";
import { defineScenario, run } from "alfven";
import { testInFolder } from "../driver/trials.ts";
import { channel, convergence } from "../plugins/physics/cases.ts";
import { assertClose } from "../numerics/fem/fixtures.ts";

const ROOT = join(import.meta.dirname!, "../..");
const PAGE = await Deno.readTextFile(join(ROOT, "docs/plugins.md"));

/** Saves the block that starts with a file's name, and returns its path. */
function saveExample(name: string, folder: string, mostLines = Infinity): string {
  const [, code] = PAGE.match(new RegExp(`\`\`\`ts\\n(// ${name}\\n[^]*?)\`\`\``))!;
  assert.deepEqual(code.match(/(?<=from ")[^"]+/g), ["alfven"]);
  assert.ok(code.trimEnd().split("\n").length <= mostLines, `${name} is too long`);
  Deno.writeTextFileSync(join(folder, name), code);
  return join(folder, name);
}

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
    for (const name of ["jump_viscosity.ts", "dam_break.ts"]) saveExample(name, cwd);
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

testInFolder(
  "the gas viscosity matches the default on Sod's tube, in its error and in its own size",
  async (folder) => {
    const path = saveExample("gas_viscosity.ts", folder, 39), total = ({ data }) => data.reduce((a, b) => a + b);
    for (const [degree, tolerance] of [[1, 0.03], [2, 0.03], [3, 0.1]]) {
      const [own, standard] = [await run("sod", { degree, viscosity: path }), await run("sod", { degree })];
      assertClose([own.summary.errors!.rho.L1 / standard.summary.errors!.rho.L1], [1], tolerance);
      const share = total(own.fields.viscosity) / total(standard.fields.viscosity);
      assert.ok(share > 1 / 3 && share < 3, `degree ${degree}: ${share} of the default's viscosity`);
    }
  },
);

testInFolder("the no-slip wall converges at the order of dirichlet", async (folder) => {
  const { default: noSlip } = await import(`file://${saveExample("no_slip.ts", folder, 39)}`);
  for (const dimension of [1, 2]) {
    const held = channel(dimension), { parameters: _, plugins, ...definition } = held.define();
    const walled = defineScenario({
      ...definition,
      plugins: [...plugins.filter(({ role }) => role !== "boundary"), noSlip()],
    });
    for (const degree of [1, 2, 3]) {
      const sizes = dimension === 1 ? [24, 48] : [12, 24];
      const [own, standard] = await Promise.all(
        [walled, held].map((one) => convergence(one, sizes, ["u"], { degree })),
      );
      assert.ok(standard.rates[0] > 1.7, `${standard.rates}`);
      assertClose([own.rates[0], own.errors[0] / standard.errors[0]], [standard.rates[0], 1], 0.05);
    }
  }
});
