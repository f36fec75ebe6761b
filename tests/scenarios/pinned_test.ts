import assert from "node:assert/strict";
import { run } from "alfven";
import { builtInScenarios } from "../../driver/modules.ts";
import pinned from "./pinned.json" with { type: "json" };
import { CASES, figuresOf, SIZES } from "./pinned.ts";

Deno.test("every built-in scenario has pinned figures", () => {
  assert.deepEqual(Object.keys(SIZES), builtInScenarios());
  assert.deepEqual(Object.keys(pinned), Object.keys(CASES));
});

for (const [label, [scenario, options]] of Object.entries(CASES)) {
  Deno.test(`the figures of ${label} are the pinned ones`, async () => {
    const result = await run(scenario, { ...options, threads: 1 }), figures = figuresOf(result);
    assert.deepEqual(result.summary.warnings, []);
    assert.deepEqual(Object.keys(figures), Object.keys(pinned[label]));
    for (const [name, value] of Object.entries(pinned[label])) {
      const allowed = 1e-9 * Math.abs(value) + 1e-13;
      assert.ok(Math.abs(figures[name] - value) <= allowed, `${name} is ${figures[name]}, and was ${value}`);
    }
  });
}
