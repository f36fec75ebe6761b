import { checkOptions, InputError, type Plugin, rules } from "../../toolkit.ts";
import { gradientFlux } from "./gradient/gradient_flux.ts";
import { STEPPING } from "./gradient/law.ts";
import { cross, curl, setElectricField } from "./gradient/vectors.ts";
import { neededVariable } from "./requirements.ts";
import type { Stepping } from "./splitting.ts";

/** Options of {@linkcode hall}. */
export interface HallOptions {
  /** The ions' inertial length where the density is 1. Elsewhere it is this over sqrt(rho). */
  length: number;
  /** "auto", the default, gives it sub-steps of its own where it would shorten the step. */
  stepping?: Stepping;
}

/** The Hall term: the electric field length J x B / rho, with its flux of energy. It does no work. */
export function hall(options: HallOptions): Plugin {
  checkOptions("hall", options, { length: rules.nonNegative, stepping: STEPPING }, ["length"]);
  const { length, stepping } = options;
  return {
    name: "hall",
    role: "physics",
    remeshable: true,
    options,
    setup(sim) {
      neededVariable(sim, "rho");
      if (neededVariable(sim, "B").components < 3) {
        throw new InputError("it turns B out of the plane. Give the equations components: 3.");
      }
      // The axes (r, z, phi) are left-handed, which turns the sign of each curl and cross product. This term has three.
      const sign = sim.space.isAxisymmetric ? -1 : 1;
      return gradientFlux(sim, {
        uses: ["B"],
        coefficients: { mobility: ({ rho }) => length / rho },
        changes: ["B", "E"],
        flux: ({ B, mobility }, gradient, flux) =>
          setElectricField(flux, sign * mobility, cross(curl(gradient.B), B), B),
        diffusivity: ({ B, mobility }) => mobility * Math.sqrt(B[0] * B[0] + B[1] * B[1] + B[2] * B[2]),
        dispersive: true,
        stepping,
      });
    },
  };
}
