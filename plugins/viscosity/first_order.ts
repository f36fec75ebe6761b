import { checkOptions, type Plugin, rules } from "../../toolkit.ts";

/** Options of {@linkcode firstOrderViscosity}. */
export interface FirstOrderOptions {
  /** A factor on the paper's formula. The default is 1; the paper's Brio-Wu table matches 0.25. */
  scale?: number;
}

/** The paper's first-order nodal viscosity, everywhere: Lax-Friedrichs on any mesh. Robust and very diffusive. */
export function firstOrderViscosity(options: FirstOrderOptions = {}): Plugin {
  checkOptions("first-order", options, { scale: rules.nonNegative });
  const { scale = 1 } = options;
  return {
    name: "first-order",
    role: "viscosity",
    remeshable: true,
    options: { scale },
    setup: (sim) => ({ beforeStep: () => sim.viscosity.combine([scale, sim.firstOrderViscosity]) }),
  };
}
