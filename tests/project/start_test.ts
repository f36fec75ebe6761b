import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { textOf } from "./sources.ts";

const STATIC_IMPORT = /^(?:import|export) (?!type )[^;=(]*?from "([^"]+)";/gm;

Deno.test("what every run loads imports no Node module and no npm package, which are slow to start", () => {
  const files = new Set(["bin/alfven.js", "main.ts", "cli/run.ts", "cli/supervise.ts", "driver/worker.ts", "mod.ts"]);
  // A Set's iterator also visits what is added on the way.
  for (const file of files) {
    for (const [, name] of textOf(file).matchAll(STATIC_IMPORT)) {
      assert.ok(name.startsWith("."), `${file} imports ${name}: see numerics/support/node_module.ts`);
      files.add(join(dirname(file), name));
    }
  }
  assert.ok(files.has("core/loop.ts"));
});
