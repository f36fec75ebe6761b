import { checkOptions, formula, type Plugin } from "../../toolkit.ts";
import { CLASSIC_RULES, classicForm, type ClassicOptions } from "./classic_form.ts";
import { residualMeter } from "./residual_meter.ts";
import { byVariable, judgedSlots, variationMeter } from "./variation.ts";

/** The earlier residual viscosity, c h^2 |R| / max |U - mean U|, which needs a mesh size and two constants. */
export function classicResidualViscosity(options: ClassicOptions = {}): Plugin {
  checkOptions("classic-residual", options, CLASSIC_RULES);
  const { c = 1, cMax = 0.5 } = options;
  return {
    name: "classic-residual",
    role: "viscosity",
    remeshable: true,
    options: { c, cMax },
    setup(sim) {
      const { residual, measure, save, restore } = residualMeter(sim), measureVariation = variationMeter(sim);
      const largestRatio = formula(sim.operators, "ratio = sqrt(largest(dot(R, R) * weight^2))", {
        ratio: sim.viscosity,
        R: byVariable(residual, judgedSlots(sim)),
      });
      const toViscosity = classicForm(sim, { c, cMax });
      function beforeStep(): void {
        measure();
        const sizes = measureVariation().map(({ deviation, floor }) => deviation + floor);
        largestRatio({ weight: sizes.map((size) => size > 0 ? 1 / size : 0) });
        toViscosity();
      }
      return { beforeStep, save, restore };
    },
  };
}
