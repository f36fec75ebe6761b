// Runs the programs that were written against release 56f4dcd. It needs only "alfven", so it serves any installation.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { run } from "alfven";
import { checkTemplates } from "./template_checks.ts";

const RELEASE = join(import.meta.dirname!, "56f4dcd");
const filesIn = (folder: string) =>
  [...Deno.readDirSync(join(RELEASE, folder))].map(({ name }) => join(RELEASE, folder, name)).sort();

/** A script runs as it is loaded. A scenario takes some steps on a small mesh, and a viscosity serves Sod's tube. */
async function runProgram(path: string): Promise<void> {
  const { default: exported } = await import(pathToFileURL(path).href);
  if (!exported) return;
  if (typeof exported === "function") {
    const errorWith = async (viscosity: string) => (await run("sod", { nodes: 120, viscosity })).summary.errors!.rho.L1;
    return assert.ok(await errorWith(path) < await errorWith("first-order"), path);
  }
  const { summary } = await run(path, { nodes: /3d/.test(path) ? 12 : 36, endTime: exported.define().endTime / 100 });
  assert.ok(summary.steps > 0 && Object.values(summary.min).every((lowest) => lowest > 0), path);
}

const programs = ["scenarios", "docs"].flatMap(filesIn), out = Deno.makeTempDirSync();
const template = (name: string) => join(RELEASE, "templates", `${name}.ts`);
try {
  for (const path of programs) await runProgram(path);
  await checkTemplates(template("scenario"), template, join(out, "my-name.csv"));
} finally {
  Deno.removeSync(out, { recursive: true });
}
console.log(`Ran ${programs.length} programs and the templates.`);
