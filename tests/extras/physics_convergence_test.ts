// The convergence studies of docs/physics.md. Each prints its figures.
import assert from "node:assert/strict";
import type { RunOptions, Scenario } from "alfven";
import {
  assertAtLeast,
  atmosphere,
  channel,
  convergence,
  decay,
  DEGREES,
  FULL_ORDER,
  helix,
  manufactured,
} from "../plugins/physics/cases.ts";

function study(name: string, scenario: Scenario | string, sizes: number[], fields: string[], options: RunOptions = {}) {
  Deno.test(`${name} converges at full order`, async () => {
    for (const degree of DEGREES) {
      const { errors, rates } = await convergence(scenario, sizes, fields, { ...options, degree });
      const figures = fields.map((field, k) => `${field} ${errors[k].toExponential(1)} (${rates[k].toFixed(2)})`);
      console.log(`P${degree}, ${sizes.join(" to ")} nodes: ${figures.join(", ")}`);
      assertAtLeast(rates, FULL_ORDER[degree], `degree ${degree}`);
    }
  });
}

study("the oblique Alfven wave in 3D", "alfven-wave-3d", [18, 30], ["B", "u"], { endTime: 0.25 });
study("a manufactured solution in 2D", manufactured(2), [24, 48], ["rho", "p", "dye"]);
study("an atmosphere in 2D", atmosphere(2), [24, 48], ["u", "rho"]);
study("a shear wave between walls in 2D", channel(2), [24, 48], ["u"], { endTime: 0.05 });
study("a resistive helix in 2D", helix("B", 2), [24, 48], ["B", "p"], { endTime: 0.05 });
study("a viscous helix in 2D", helix("u", 2), [24, 48], ["u"], { endTime: 0.05 });

Deno.test("oblique waves decay at their exact rates in 2D and 3D, and the energy stays", async () => {
  for (const field of ["B", "u"] as const) {
    for (const [dimension, degree, nodes] of [[2, 1, 40], [2, 2, 24], [3, 3, 24]]) {
      const { ratio, drift } = await decay(field, dimension, { degree, nodes });
      console.log(
        `${field}, ${dimension}D, P${degree}, ${nodes} nodes: ${ratio.toFixed(5)}, ${drift.toExponential(0)}`,
      );
      assert.ok(Math.abs(ratio - 1) < 0.01 && drift < 1e-13);
    }
  }
});
