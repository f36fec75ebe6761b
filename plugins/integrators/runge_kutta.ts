import { checkOptions, type Hooks, type Plugin, rules, type Simulation } from "../../toolkit.ts";
import { type Choice, consistentSolve, correctingStepper, lumpedSolve, solvingStepper } from "./steppers.ts";
import { checkTableau, stabilityOf, type Tableau } from "./tableau.ts";

/** Options of every integrator. */
export interface IntegratorOptions {
  /**
   * "consistent", the default of all but `rk46`, solves with the mass matrix. "corrected" does too, except at degree 1,
   * where it corrects the lumped one to the same order. "lumped" is only second-order accurate and only for degree 1.
   */
  mass?: "consistent" | "corrected" | "lumped";
  /** The factor by which a mass solve shrinks the error of its guess, which comes from the earlier stages. */
  tolerance?: number;
}

/** Options of {@linkcode rungeKutta}. */
export interface RungeKuttaOptions extends IntegratorOptions, Tableau {
  /** The method's name in the summary. */
  name?: string;
}

const RULES = { mass: rules.oneOf("consistent", "corrected", "lumped"), tolerance: rules.fraction };
const DEFAULT_TOLERANCE = 0.1;

/** The hooks of an integrator that takes each step with one of some `tableaux`. */
export function stepper(
  sim: Simulation,
  tableaux: readonly Tableau[],
  { mass, tolerance }: Required<IntegratorOptions>,
  choose: Choice = () => 0,
): Hooks {
  if (mass === "corrected" && sim.space.degree === 1) return correctingStepper(sim, tableaux, choose);
  return solvingStepper(sim, tableaux, choose, mass === "lumped" ? lumpedSolve(sim) : consistentSolve(sim, tolerance));
}

/** An explicit Runge-Kutta method from its Butcher tableau. */
export function rungeKutta(options: RungeKuttaOptions): Plugin {
  const numbers = rules.listOf(rules.number);
  checkOptions("rungeKutta", options, { ...RULES, name: rules.text, a: rules.listOf(numbers), b: numbers }, ["a", "b"]);
  checkTableau(options);
  const { name = "runge-kutta", a, b, mass = "consistent", tolerance = DEFAULT_TOLERANCE } = options;
  return {
    name,
    role: "integrator",
    remeshable: true,
    options: { a, b, mass, tolerance },
    stability: stabilityOf(options),
    lumpsMass: mass === "lumped",
    setup: (sim) => stepper(sim, [options], { mass, tolerance }),
  };
}

/** A built-in method, whose options leave the tableau out. */
export function namedMethod(
  name: string,
  tableau: Tableau,
  options: IntegratorOptions,
  usual: IntegratorOptions = {},
): Plugin {
  checkOptions(name, options, RULES);
  const plugin = rungeKutta({
    mass: options.mass ?? usual.mass,
    tolerance: options.tolerance ?? usual.tolerance,
    ...tableau,
    name,
  });
  const { mass, tolerance } = plugin.options as IntegratorOptions;
  return { ...plugin, options: { mass, tolerance } };
}
