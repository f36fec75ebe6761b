import { checkOptions, formula, type Plugin, PoissonSolver, rules } from "../../toolkit.ts";
import { Confinement } from "./confinement.ts";
import { EnergyMover } from "./magnetic_energy.ts";
import { fieldToClean } from "./magnetic_field.ts";

/** Options of {@linkcode projectionCleaning}. */
export interface ProjectionOptions {
  /**
   * Multigrid cycles in each step. The default, 1, acts only near the divergence: what one step leaves, the next
   * removes. More cycles make a full projection, which acts everywhere at once.
   */
  cycles?: number;
  /**
   * "moved", the default, lets the energy follow the field, which spares the gas pressure. "fixed" keeps the energy of
   * each node, so the change of the field heats or cools the gas. Both conserve the total.
   */
  energy?: "moved" | "fixed";
}

/**
 * Brackbill and Barnes's projection: after each step, subtracts from B the gradient that carries its divergence.
 * The total energy stays as it is, unless the field threads a boundary.
 */
export function projectionCleaning(options: ProjectionOptions = {}): Plugin {
  checkOptions("projection", options, { cycles: rules.count, energy: rules.oneOf("moved", "fixed") });
  const { cycles = 1, energy = "moved" } = options;
  return {
    name: "projection",
    role: "cleaning",
    remeshable: true,
    options: { cycles, energy },
    setup(sim) {
      const { operators, state, space: { dimension } } = sim, field = fieldToClean(sim);
      const poisson = new PoissonSolver(operators);
      const [divergence, source, potential, load, gradient] = [1, 1, 1, dimension, dimension].map((width) =>
        sim.field(width)
      );
      const E = sim.layout.find("E");
      const energyMover = E && energy === "moved" ? new EnergyMover(sim, E.offset, field.offset, gradient) : undefined;
      const confinement = cycles === 1 ? new Confinement(sim, divergence, gradient, potential) : undefined;
      const subtract = formula(operators, "B = B - gradient", {
        B: state.components(field.offset, dimension),
        gradient,
      });
      // The gradient is projected about as well as the cycles solve for the potential.
      const tolerance = 0.3 ** cycles;
      return {
        afterStep() {
          operators.divergence(divergence, sim.departure(), field.offset);
          source.copy(divergence);
          confinement?.releaseNetFlux(source);
          poisson.solve(potential, source, cycles);
          // The potential solves -Laplace = div B, so its gradient is the negative of the part to remove.
          potential.combine([-1, potential]);
          operators.gradient(load, potential);
          operators.massSolver.solve(gradient, load, tolerance);
          confinement?.confine();
          energyMover?.move(potential);
          subtract();
        },
      };
    },
  };
}
