import { checkOptions, type Field, type Hooks, type Plugin, rules, type Simulation } from "../../toolkit.ts";
import { residualMeter } from "./residual_meter.ts";
import { sharpForm } from "./sharp_form.ts";
import { type Variation, variationMeter } from "./variation.ts";

/** Options of {@linkcode residualViscosity}. */
export interface ResidualOptions {
  /**
   * "paper" is the published formula. "sharp", the default, adds less at shocks and next to none in smooth flow, and
   * damps the jumps of the gradient between cells instead.
   */
  form?: "sharp" | "paper";
  /** A factor on the viscosity. The default is 1. */
  scale?: number;
}

/**
 * Raises each node's entry of `squares` to the square of one variable's residual over Psi, which shrinks where the
 * patch holds much of the variable's whole range.
 */
function raiseToRatio(
  squares: Float64Array,
  count: number,
  residual: Field,
  ranges: Field,
  variation: Variation,
): void {
  const { slot: { offset, components }, deviation, range, floor } = variation, { data: r, stride } = residual;
  const smooth = deviation / 4 + floor, slope = range > 0 ? deviation / 4 / range : 0, local = ranges.data;
  if (smooth === 0) return;
  for (let i = 0, at = offset; i < count; i++, at += stride) {
    let size = 0, spread = 0;
    for (let c = at; c < at + components; c++) {
      size += r[c] * r[c];
      spread += local[c] * local[c];
    }
    const psi = smooth - slope * Math.sqrt(spread);
    squares[i] = Math.max(squares[i], size / (psi * psi));
  }
}

function paperForm(sim: Simulation, scale: number): Hooks {
  const { operators: { subMesh: { viscosityFactor }, mass }, space: { owned }, state, viscosity } = sim;
  const { measure, save, restore } = residualMeter(sim, "projection"), measureVariation = variationMeter(sim);
  const eps = viscosity.data, firstOrder = sim.firstOrderViscosity.data;
  function beforeStep(): void {
    const residual = measure();
    using ranges = sim.borrow();
    mass.pattern.overPatches("range", ranges, state);
    viscosity.clear();
    for (const variation of measureVariation()) raiseToRatio(eps, owned, residual, ranges, variation);
    for (let i = 0; i < owned; i++) eps[i] = scale * Math.min(firstOrder[i], viscosityFactor[i] * Math.sqrt(eps[i]));
  }
  return { beforeStep, save, restore };
}

/** Dao and Nazarov's nodal viscosity: up to first order where the equations' residual is large, and next to none elsewhere. */
export function residualViscosity(options: ResidualOptions = {}): Plugin {
  checkOptions("residual", options, { form: rules.oneOf("sharp", "paper"), scale: rules.nonNegative });
  const { form = "sharp", scale = 1 } = options;
  return {
    name: "residual",
    role: "viscosity",
    remeshable: true,
    options: { form, scale },
    setup: (sim) => form === "paper" ? paperForm(sim, scale) : sharpForm(sim, scale),
  };
}
