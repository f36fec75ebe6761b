import assert from "node:assert/strict";
import { join } from "node:path";
import { defineScenario, idealMhd, interval, run } from "alfven";
import * as toolkit from "../../toolkit.ts";
import { testInFolder } from "../driver/trials.ts";
import { textOf } from "../project/sources.ts";

const PAGE = textOf("docs/toolkit.md");

Deno.test("the toolkit's page names every function and class in it", () => {
  assert.deepEqual(Object.keys(toolkit).filter((name) => !new RegExp(`\`(new )?${name}\\b`).test(PAGE)), []);
});

testInFolder(
  "the guide's ambipolar diffusion damps an Alfven wave at the rate k^2 vA^2 / (2 coupling)",
  async (folder) => {
    const path = join(folder, "ambipolar.ts"), k = 2 * Math.PI;
    const code = textOf("docs/plugins.md").match(/```ts\n(\/\/ ambipolar.ts[^]*?)```/)![1];
    Deno.writeTextFileSync(path, code);
    const { default: ambipolar } = await import(`file://${path}`);
    const turning = (x, size) => [size * Math.cos(k * x), size * Math.sin(k * x)];
    const { fields: { B }, summary } = await run(defineScenario({
      name: "wave",
      mesh: interval({ x: [0, 1], periodic: ["x"] }),
      nodes: 24,
      degree: 3,
      endTime: 2,
      initial: ({ x }) => ({ rho: 4, u: [0, ...turning(x, -5e-4)], p: 1, B: [2, ...turning(x, 1e-3)] }),
      plugins: [idealMhd({ components: 3 }), ambipolar({ coupling: 50 })],
    }));
    const rate = -Math.log(Math.hypot(B.get(0, 1), B.get(0, 2)) / 1e-3) / 2;
    assert.ok(Math.abs(rate / (k * k / 100) - 1) < 0.02 && summary.drift.energy < 1e-13, `${rate}`);
    assert.ok(code.split("\n").length < 40);
  },
);
