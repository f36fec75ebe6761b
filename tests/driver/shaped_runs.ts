import assert from "node:assert/strict";
import { join } from "node:path";
import { run } from "alfven";
import { FIXTURES } from "./trials.ts";

export const SHAPED = join(FIXTURES, "shaped.ts");
export const solve = (set, options = {}) => run(SHAPED, { set, threads: 1, ...options });

/** Asserts that a uniform state stays uniform, and that a blast in thin gas stays positive and conserves. */
export async function assertSound(set, options, tolerance = 1e-12) {
  const label = JSON.stringify([set, options]),
    { summary: calm } = await solve({ ...set, problem: "uniform" }, options);
  for (const { Linf } of Object.values(calm.errors!)) assert.ok(Linf < tolerance, `${label}: ${Linf}`);
  const { summary: { drift, min } } = await solve(set, options);
  assert.ok(drift.mass < 1e-12 && drift.energy < 1e-12 && min.p > 0, `${label}: ${JSON.stringify(drift)}`);
}
