import { PoissonSolver } from "../../core/fem/poisson.ts";
import type { Field } from "../../core/linalg/field.ts";
import { checkOptions, rules } from "../../core/options.ts";
import type { Plugin } from "../../core/plugin.ts";
import { energyMover } from "./magnetic_energy.ts";
import { fieldToClean } from "./magnetic_field.ts";

/** Options of {@linkcode projectionCleaning}. */
export interface ProjectionOptions {
  /** Multigrid cycles in each step. The default is 1: what one step leaves, the next removes. */
  cycles?: number;
  /**
   * "moved", the default, lets the energy follow the field, which spares the gas pressure. "fixed" keeps the energy of
   * each node, so the gas pays for the change of the field. Both conserve the total.
   */
  energy?: "moved" | "fixed";
}

function subtractVector(state: Field, offset: number, vector: Field, count: number): void {
  const { data: u, stride } = state, { data: v, stride: step, width } = vector;
  for (let axis = 0; axis < width; axis++) {
    for (let node = 0; node < count; node++) u[node * stride + offset + axis] -= v[node * step + axis];
  }
}

/**
 * Brackbill and Barnes's projection: after each step, subtracts from B the gradient that carries its divergence.
 * The total energy stays as it is, and so does the flux of B through boundaries.
 */
export function projectionCleaning(options: ProjectionOptions = {}): Plugin {
  checkOptions("projection", options, { cycles: rules.count, energy: rules.oneOf("moved", "fixed") });
  const { cycles = 1, energy = "moved" } = options;
  return {
    name: "projection",
    role: "cleaning",
    options: { cycles, energy },
    setup(sim) {
      const { operators, state, space: { dimension, owned } } = sim, field = fieldToClean(sim);
      const poisson = new PoissonSolver(operators);
      const [divergence, potential, load, gradient] = [1, 1, dimension, dimension].map((width) => sim.field(width));
      const E = sim.layout.find("E");
      const moveEnergy = E && energy === "moved" ? energyMover(sim, E.offset, field.offset) : undefined;
      // The gradient is projected about as well as the cycles solve for the potential.
      const tolerance = 0.3 ** cycles;
      return {
        afterStep() {
          operators.divergence(divergence, state, field.offset);
          poisson.solve(potential, divergence, cycles);
          // The potential solves -Laplace = div B, so its gradient is the negative of the part to remove.
          potential.combine([-1, potential]);
          operators.gradient(load, potential);
          operators.massSolver.solve(gradient, load, tolerance);
          moveEnergy?.(gradient);
          subtractVector(state, field.offset, gradient, owned);
        },
      };
    },
  };
}
