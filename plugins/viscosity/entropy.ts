import { checkOptions, type Plugin } from "../../toolkit.ts";
import { CLASSIC_RULES, classicForm, type ClassicOptions } from "./classic_form.ts";
import { declaredEntropyMeter, squareEntropyMeter } from "./entropy_residual.ts";

/** Guermond, Pasquetti and Popov's viscosity: c h^2 times the entropy's residual over its variation. */
export function entropyViscosity(options: ClassicOptions = {}): Plugin {
  checkOptions("entropy", options, CLASSIC_RULES);
  const { c = 1, cMax = 0.5 } = options;
  return {
    name: "entropy",
    role: "viscosity",
    remeshable: true,
    options: { c, cMax },
    setup(sim) {
      const { entropy, variables } = sim.system,
        isScalar = variables.length === 1 && sim.layout.slots[0].components === 1;
      if (!entropy && !isScalar) {
        sim.warn(
          "The equations declare no entropy, so the entropy viscosity uses |U - mean U|^2 / 2 of each variable in " +
            'its place. Give the system an "entropy" function to use a true one.',
        );
      }
      const square = squareEntropyMeter(sim), { measure, save, restore } = entropy ? declaredEntropyMeter(sim) : square;
      const toViscosity = classicForm(sim, { c, cMax });
      function beforeStep(): void {
        measure(sim.viscosity);
        // A jump in a gas at rest has no entropy flux yet, and would take its first step with no viscosity at all.
        if (entropy && sim.step === 0) square.measure(sim.viscosity);
        toViscosity();
      }
      return { beforeStep, save, restore };
    },
  };
}
