import { type Field, formula, type Simulation, type Slot } from "../../toolkit.ts";
import { byVariable, FLOOR_SHARE, type Variation, variationMeter } from "./variation.ts";

/** Every variable counts as varying by at least this share of what the most varied one does, each by its own scale. */
const SHARED_VARIATION = 0.5;

/**
 * One over each variable's Psi. A variable can be flat while the terms of its flux are not. Judged by its own
 * variation, it would feed the viscosity with the viscosity's own noise.
 */
function inverseNormalisations(variations: readonly Variation[]): number[] {
  const mostVaried = Math.min(1, Math.max(...variations.map((v) => FLOOR_SHARE * v.deviation / v.floor || 0)));
  return variations.map(({ slot, size, deviation, floor }) => {
    const scale = Math.min(floor / FLOOR_SHARE, slot.homogeneous ? size : Infinity);
    const psi = Math.max(deviation, SHARED_VARIATION * mostVaried * scale) / 4 + FLOOR_SHARE * scale;
    // The formula squares this, so a variable too small for that counts as absent.
    return psi > 1e-150 ? 1 / psi : 0;
  });
}

/**
 * For variables that have no natural size at a point, such as the unknown of a scalar law. Prepares to raise each owned
 * node's ratio to |R| / Psi, with Psi from their variation over the domain. Every rank must call the result.
 */
export function domainJudge(sim: Simulation, slots: readonly Slot[], residual: Field, ratio: Field): () => void {
  if (slots.length === 0) return () => {};
  const measure = variationMeter(sim, slots), operands = { ratio, R: byVariable(residual, slots) };
  const raise = formula(sim.operators, "ratio = max(ratio, sqrt(largest(dot(R, R) * overPsi^2)))", operands);
  return () => void raise({ overPsi: inverseNormalisations(measure()) });
}
