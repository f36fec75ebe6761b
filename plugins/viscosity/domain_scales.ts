import { largestNormMeter } from "../../numerics/fem/statistics.ts";
import type { Slot } from "../../core/layout.ts";
import type { Field } from "../../numerics/linalg/field.ts";
import type { Simulation } from "../../core/simulation.ts";
import { FLOOR_SHARE, type Variation, variationMeter } from "./variation.ts";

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
    // The kernel squares this, so a variable too small for that counts as absent.
    return psi > 1e-150 ? 1 / psi : 0;
  });
}

/**
 * For variables that have no natural size at a point, such as the unknown of a scalar law. Prepares to raise each owned
 * node's ratio to |R| / Psi, with Psi from their variation over the domain. Every rank must call the result.
 */
export function domainJudge(sim: Simulation, slots: readonly Slot[]): (ratios: Float64Array, residual: Field) => void {
  if (slots.length === 0) return () => {};
  const measure = variationMeter(sim, slots), largestRatio = largestNormMeter(sim.operators, sim.state, slots);
  const own = sim.field(1);
  return (ratios, residual) => {
    largestRatio(own, residual, inverseNormalisations(measure()));
    for (let i = 0; i < sim.space.owned; i++) ratios[i] = Math.max(ratios[i], own.data[i]);
  };
}
