import assert from "node:assert/strict";
import { dirname, join, relative } from "node:path";

const ROOT = join(import.meta.dirname!, "../..");
/** Each may import only from itself and from those after it. */
const LAYERS = ["main.ts", "cli", "scenarios", "mod.ts", "driver", "plugins", "view", "core", "numerics"];

function sourceFiles(path: string): string[] {
  if (!Deno.statSync(join(ROOT, path)).isDirectory) return path.endsWith(".ts") ? [path] : [];
  return [...Deno.readDirSync(join(ROOT, path))].flatMap(({ name }) => sourceFiles(join(path, name)));
}

function importsOf(file: string): { target: string; typesOnly: boolean }[] {
  const text = Deno.readTextFileSync(join(ROOT, file));
  const statements = text.matchAll(/^(?:import|export) (type )?[^;=(]*?from "([^"]+)";|\bimport\("([^"]+)"\)/gm);
  return [...statements].flatMap(([, type, fixed, lazy]) => {
    const name = fixed ?? lazy, typesOnly = type !== undefined;
    if (name === "alfven") return [{ target: "mod.ts", typesOnly }];
    return name.startsWith(".") ? [{ target: relative(ROOT, join(ROOT, dirname(file), name)), typesOnly }] : [];
  });
}

const graph = new Map(LAYERS.flatMap(sourceFiles).map((file) => [file, importsOf(file)]));
const layerOf = (file: string) => LAYERS.indexOf(file.split("/")[0]);

Deno.test("imports run one way, from the command line down to the core", () => {
  assert.ok(graph.get("core/loop.ts")!.length > 3);
  for (const [file, imports] of graph) {
    for (const { target } of imports) assert.ok(layerOf(target) >= layerOf(file), `${file} imports ${target}`);
  }
});

Deno.test("built-in scenarios and the templates import only what a user's can", () => {
  for (const file of ["scenarios", "cli/templates"].flatMap(sourceFiles)) {
    const outside = graph.get(file)!.filter(({ target }) => target !== "mod.ts");
    assert.deepEqual(outside, [], file);
  }
});

Deno.test("no module needs itself in order to load", () => {
  const done = new Set<string>();
  const visit = (file: string, path: string[]) => {
    assert.ok(!path.includes(file), `cycle: ${[...path, file].join(" -> ")}`);
    if (done.has(file)) return;
    for (const { target, typesOnly } of graph.get(file)!) if (!typesOnly) visit(target, [...path, file]);
    done.add(file);
  };
  for (const file of graph.keys()) visit(file, []);
});
