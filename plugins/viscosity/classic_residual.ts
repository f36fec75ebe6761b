import { largestNormMeter } from "../../numerics/fem/statistics.ts";
import { checkOptions } from "../../numerics/support/options.ts";
import type { Plugin } from "../../core/plugin.ts";
import { CLASSIC_RULES, classicForm, type ClassicOptions } from "./classic_form.ts";
import { residualMeter } from "./residual_meter.ts";
import { judgedSlots, variationMeter } from "./variation.ts";

/** The earlier residual viscosity, c h^2 |R| / max |U - mean U|, which needs a mesh size and two constants. */
export function classicResidualViscosity(options: ClassicOptions = {}): Plugin {
  checkOptions("classic-residual", options, CLASSIC_RULES);
  const { c = 1, cMax = 0.5 } = options;
  return {
    name: "classic-residual",
    role: "viscosity",
    options: { c, cMax },
    setup(sim) {
      const { measure, save, restore } = residualMeter(sim), measureVariation = variationMeter(sim);
      const largestRatio = largestNormMeter(sim.operators, sim.state, judgedSlots(sim));
      const toViscosity = classicForm(sim, { c, cMax });
      function beforeStep(): void {
        const residual = measure(), sizes = measureVariation().map(({ deviation, floor }) => deviation + floor);
        largestRatio(sim.viscosity, residual, sizes.map((size) => size > 0 ? 1 / size : 0));
        toViscosity();
      }
      return { beforeStep, save, restore };
    },
  };
}
