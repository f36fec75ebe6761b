import assert from "node:assert/strict";
import { join } from "node:path";
import { compressibleEuler, defineScenario, interval, run } from "alfven";
import * as toolkit from "../../toolkit.ts";
import { testInFolder } from "../driver/trials.ts";
import { textOf } from "../project/sources.ts";

const PAGE = textOf("docs/toolkit.md");

Deno.test("the toolkit's page names every function and class in it", () => {
  assert.deepEqual(Object.keys(toolkit).filter((name) => !new RegExp(`\`(new )?${name}\\b`).test(PAGE)), []);
});

testInFolder("its conduction damps an entropy wave at the rate kappa k^2 / (rho c_p)", async (folder) => {
  const path = join(folder, "heat.ts"), kappa = 2e-3, k = 2 * Math.PI;
  Deno.writeTextFileSync(path, PAGE.match(/```ts\n(import \{ diffusion[^]*?)```/)![1]);
  const { heatFlow } = await import(`file://${path}`);
  const { fields, summary } = await run(defineScenario({
    name: "wave",
    mesh: interval({ x: [0, 1], periodic: ["x"] }),
    nodes: 24,
    degree: 3,
    endTime: 10,
    initial: ({ x }) => ({ rho: 1 + 1e-4 * Math.cos(k * x), u: [0, 0], p: 1 }),
    plugins: [compressibleEuler(), heatFlow(kappa)],
  }));
  const rate = -Math.log((Math.max(...fields.rho.data) - 1) / 1e-4) / 10;
  assert.ok(Math.abs(rate / (kappa * k * k / 2.5) - 1) < 0.02 && summary.drift.energy < 1e-13, `${rate}`);
});
