import { join } from "node:path";
import * as alfven from "alfven";
import type { Command } from "../../cli/command.ts";
import { CATALOGUE } from "../../plugins/catalogue.ts";
import { builtInScenarios } from "../../driver/modules.ts";
import { exportsOf } from "./members.ts";

const COMMANDS = ["run", "resume", "compare", "converge", "plot", "mesh", "new", "list"];
/** The keys under these are names of phases or plugins' options, not fields. */
const OPEN_ENDED = ["seconds.phases", "configuration.plugins", "configuration.mesh", "configuration.parameters"];

function paths(value: unknown, path = ""): string[] {
  if (typeof value !== "object" || value === null || OPEN_ENDED.includes(path)) return [path];
  const inner = Object.entries(value).flatMap(([key, part]) => paths(part, path ? `${path}.${key}` : key));
  return inner.length > 0 ? inner : [path];
}

/** The names that programs may rely on, as they are now. */
export async function publicSurface(): Promise<Record<string, string[]>> {
  const { names, members } = await exportsOf(join(import.meta.dirname!, "../../mod.ts"));
  const flags = await Promise.all(COMMANDS.map(async (name) => {
    const command: Command = (await import(`../../cli/${name}.ts`)).default;
    return [name, ...Object.keys(command.flags).map((flag) => `${name} --${flag}`)];
  }));
  const out = await Deno.makeTempDir();
  await alfven.run("vortex", { nodes: 18, threads: 2, preset: "paper", out, output: ["history"] });
  const summary = JSON.parse(await Deno.readTextFile(join(out, "summary.json")));
  const history = (await Deno.readTextFile(join(out, "history.csv"))).split("\n")[0].split(",");
  await Deno.remove(out, { recursive: true });
  return {
    values: Object.keys(alfven).sort(),
    types: names.filter((name) => !(name in alfven)),
    members,
    flags: flags.flat(),
    scenarios: builtInScenarios(),
    plugins: Object.entries(CATALOGUE).flatMap(([role, entries]) =>
      Object.keys(entries).map((name) => `${role} ${name}`)
    ),
    summary: paths(summary),
    history,
  };
}

if (import.meta.main) {
  const text = JSON.stringify(await publicSurface(), undefined, 2);
  Deno.writeTextFileSync(join(import.meta.dirname!, "public_surface.json"), `${text}\n`);
}
