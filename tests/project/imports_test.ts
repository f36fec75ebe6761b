import assert from "node:assert/strict";
import { CATALOGUE } from "../../plugins/catalogue.ts";
import { findCycle, importsOf, LAYERS, sourceFiles, textOf } from "./sources.ts";

const FILES = LAYERS.flatMap(sourceFiles), CORE = sourceFiles("core");
const layerOf = (file: string) => LAYERS.indexOf(file.split("/")[0]);

Deno.test("imports run one way, from the command line down to the numerics", () => {
  assert.ok(importsOf("core/loop.ts").length > 3);
  for (const file of FILES) {
    for (const { target } of importsOf(file)) assert.ok(layerOf(target) >= layerOf(file), `${file} imports ${target}`);
  }
});

Deno.test("built-in scenarios and the templates import only what a user's can", () => {
  for (const file of ["scenarios", "cli/templates"].flatMap(sourceFiles)) {
    assert.deepEqual(importsOf(file).filter(({ target }) => target !== "mod.ts"), [], file);
  }
});

Deno.test("no module needs itself in order to load", () => {
  assert.equal(findCycle(FILES, ({ typesOnly }) => !typesOnly), undefined);
});

Deno.test("the core is under 1,500 lines, and not even its types form a cycle", () => {
  assert.ok(CORE.map(textOf).join("").split("\n").length < 1500);
  assert.equal(findCycle(CORE, ({ target }) => target.startsWith("core/")), undefined);
});

Deno.test("the core and the numerics name no plugin and no variable", () => {
  const plugins = [...Object.values(CATALOGUE).flatMap(Object.keys), "dirichlet", "outflow", "slip-wall", "gravity"];
  const named = new RegExp(`(?:"|--\\w+ )(?:${[...plugins, "rho", "p", "E", "B", "psi"].join("|")})(?![\\w-])`);
  const kernels = sourceFiles("numerics/kernels");
  for (const file of [...CORE, ...sourceFiles("numerics").filter((file) => !kernels.includes(file))]) {
    assert.equal(textOf(file).match(named)?.[0], undefined, file);
  }
});
