import assert from "node:assert/strict";
import { compressibleEuler, defineScenario, dirichlet, idealMhd, interval, run, sourceTerm } from "alfven";
import { coolingError } from "../../../verify/trials/stiff_terms.ts";
import { DEGREES } from "./cases.ts";
import { largest } from "./comparisons.ts";

const { abs, cos, sin, sqrt } = Math;

/** A uniform gas in which E = p, after a unit of time. */
const heated = (rate) =>
  run(defineScenario({
    name: "uniform",
    mesh: interval({ x: [0, 1], periodic: ["x"] }),
    nodes: 8,
    endTime: 1,
    initial: () => ({ rho: 2, u: [0, 0], p: 1, B: [0, 0] }),
    plugins: [idealMhd({ gamma: 2 }), sourceTerm({ rates: ({ p }, { t }) => ({ E: rate(p, t) }) })],
  }));

Deno.test("a cooling time of a thousandth of the step gives the exact curve", async () => {
  for (const degree of DEGREES) assert.ok(await coolingError({ degree }) < 1e-3);
});

Deno.test("a stiff source follows a moving target, stops at its own floor, and may start late", async () => {
  const cases = [
    [(p, t) => -1e4 * (p - 0.1 * (2 + sin(5 * t))), 0.1 * (2 + sin(5) - 5e-4 * cos(5))],
    [(p) => p > 0.01 ? -1e4 * sqrt(p) : 0, 0.01],
    [(p) => p > 0.5 ? -1e4 : 1e4, 0.5],
    [(p, t) => t > 0.5 ? -1e4 * (p - 5) : 0, 5],
  ];
  for (const [rate, expected] of cases) {
    const { fields: { p }, summary } = await heated(rate);
    assert.ok(
      abs(p.data[0] / expected - 1) < 5e-3 && summary.steps < 60,
      `${rate}: ${p.data[0]}, ${summary.steps} steps`,
    );
    assert.deepEqual(summary.warnings, []);
  }
});

Deno.test("a shock that cools at once compresses as an isothermal one", async () => {
  const { fields } = await run(defineScenario({
    name: "radiative",
    mesh: interval({ x: [-0.1, 0.1] }),
    nodes: 60,
    endTime: 0.15,
    initial: ({ x }) => ({ rho: 1, u: [x < 0 ? 1.5 : -1.5, 0], p: 1 }),
    plugins: [
      compressibleEuler(),
      dirichlet({ on: "all" }),
      sourceTerm({ rates: ({ rho, p }) => ({ E: -1e6 * (p - rho) }) }),
    ],
  }));
  assert.ok(abs(largest(fields.rho.data) / 4 - 1) < 0.05, `${largest(fields.rho.data)}`);
});
