// A built-in plugin uses only what a user's plugin can.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import * as alfven from "alfven";
import * as toolkit from "../../toolkit.ts";
import { endingOf, start } from "../cli/alfven.ts";
import { testInFolder } from "../driver/trials.ts";
import { importsOf, ROOT, sourceFiles, textOf } from "./sources.ts";

const PLUGINS = sourceFiles("plugins");

Deno.test("plugins import only the toolkit and one another, and all of the toolkit is public", () => {
  for (const file of PLUGINS) {
    assert.deepEqual(importsOf(file).filter(({ target }) => !/^(toolkit\.ts|plugins\/)/.test(target)), [], file);
  }
  assert.match(textOf("mod.ts"), /^export \* from ".\/toolkit.ts";$/m);
  for (const [name, value] of Object.entries(toolkit)) assert.equal(alfven[name], value, name);
});

Deno.test("no plugin takes a cell to be straight", () => {
  assert.deepEqual(PLUGINS.filter((file) => /\bcellGradients\b/.test(textOf(file))), []);
});

/** Renames each member that is marked as internal, and makes such a constructor private. */
function withInternalsHidden(text: string): string {
  const marked = /(@internal\s*\*\/\s*(?:readonly |get )?)(\w+)/g;
  return text.replace(marked, (_, before, name) => before + (name === "constructor" ? "private " : "hidden_") + name);
}

testInFolder("plugins type-check with every internal member hidden", async (folder) => {
  const files = ["toolkit.ts", ...["core", "numerics", "view"].flatMap(sourceFiles)];
  const cheat = `import type { Simulation } from "../toolkit.ts";
    export const heapOf = ({ operators }: Simulation): unknown => operators.nodes.heap;`;
  const copies = [
    ...files.map((file) => [file, `// @ts-nocheck: it uses its own internals\n${withInternalsHidden(textOf(file))}`]),
    ...[...PLUGINS, "package.json", "deno.json", "deno.lock"].map((file) => [file, textOf(file)]),
    ["plugins/cheat.ts", cheat],
  ];
  for (const [file, text] of copies) {
    Deno.mkdirSync(dirname(join(folder, file)), { recursive: true });
    Deno.writeTextFileSync(join(folder, file), text);
  }
  Deno.symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  const check = ["check", "--node-modules-dir=manual", "--no-lock", "plugins"];
  const { stderr } = await endingOf(start(Deno.execPath(), check, folder));
  assert.deepEqual(
    [...stderr.matchAll(/at file:\S*\/(plugins\/\S+?):/g)].map(([, file]) => file),
    ["plugins/cheat.ts"],
    stderr,
  );
});
