import type { Field, Term } from "../../numerics/linalg/field.ts";
import { checkOptions, rules } from "../../numerics/support/options.ts";
import type { Hooks, Plugin } from "../../core/plugin.ts";
import type { Simulation } from "../../core/simulation.ts";
import { InputError } from "../../numerics/support/errors.ts";
import { checkTableau, stabilityOf, type Tableau } from "./tableau.ts";

/** Options of every integrator. */
export interface IntegratorOptions {
  /** "consistent", the default, or "lumped", which is only second-order accurate and only for degree 1. */
  mass?: "consistent" | "lumped";
  /** The factor by which a mass solve shrinks the error of its guess, which comes from the earlier stages. */
  tolerance?: number;
}

/** Options of {@linkcode rungeKutta}. */
export interface RungeKuttaOptions extends IntegratorOptions, Tableau {
  /** The method's name in the summary. */
  name?: string;
}

const RULES = { mass: rules.oneOf("consistent", "lumped"), tolerance: rules.fraction };
const DEFAULT_TOLERANCE = 0.1;
/** The first step, and a retried one, have no earlier stages to guess from. */
const COLD_TOLERANCE = 1e-5;
// Stages closer in time than this share of a step are too close to extrapolate from.
const SAME_TIME = 0.2;
const LONGEST_REACH = 3;

function stepper(sim: Simulation, { a, b }: Tableau, lumped: boolean, tolerance: number): Hooks {
  const { state, previous, operators, clock } = sim, last = b.length - 1;
  if (lumped && sim.space.degree > 1) {
    throw new InputError("the lumped mass matrix needs degree 1: above it, some nodes have no mass.");
  }
  const inverseLumpedMass = lumped ? operators.diagonalMatrix(operators.weights.map((weight) => 1 / weight)) : null;
  const times = a.map((row) => row.reduce((sum, weight) => sum + weight, 0));
  const load = operators.nodes.scratch(state.width, 1);
  // For each stage, the latest earlier one that is well apart from the one before it. Negative: in the step before.
  const timeOf = (stage: number): number => stage < 0 ? times[stage + b.length] - 1 : times[stage];
  const partners = b.map((_, stage) => {
    let partner = stage - 2;
    while (partner > stage - b.length && Math.abs(timeOf(partner) - timeOf(stage - 1)) < SAME_TIME) partner--;
    return Math.max(partner, stage - b.length);
  });
  const slopes = b.map((_, stage) =>
    stage === last || partners.includes(stage - b.length) ? sim.savedField(`slope ${stage}`) : sim.field()
  );
  let previousDt = 0;

  /** The line in time through two earlier slopes. Its error is of second order in the step. */
  function guess(stage: number, dt: number): Term[] {
    const [latest, partner] = [stage - 1, partners[stage]];
    const [t1, t0] = [latest, partner].map((s) => timeOf(s) * (s < 0 ? previousDt : dt));
    // After a much shorter step the line would magnify its errors.
    const reach = Math.max(-LONGEST_REACH, Math.min(LONGEST_REACH, (times[stage] * dt - t1) / (t1 - t0) || 0));
    if (Math.abs(reach) < 1e-9) return [[1, slopes.at(latest)!]];
    return [[1 + reach, slopes.at(latest)!], [-reach, slopes.at(partner)!]];
  }

  function moveTo(weights: readonly number[], dt: number): void {
    const terms = weights.flatMap((weight, s): Term[] => weight ? [[weight * dt, slopes[s]]] : []);
    state.combine([1, previous], ...terms);
  }

  function solve(slope: Field, stage: number, dt: number): void {
    const interrupted = clock.enter("mass solves");
    if (inverseLumpedMass) {
      inverseLumpedMass.multiply(slope, load);
      slope.exchange();
    } else if (previousDt > 0) {
      const terms = guess(stage, dt);
      // A slope from the same moment is a better start than one extrapolated in time, and needs half the digits.
      operators.massSolver.solve(slope, load, terms.length === 1 ? Math.sqrt(tolerance) : tolerance, terms);
    } else operators.massSolver.solve(slope, load, Math.min(tolerance, COLD_TOLERANCE));
    clock.enter(interrupted);
  }

  return {
    advance(dt, retry) {
      if (retry) previousDt = 0;
      slopes.forEach((slope, stage) => {
        const time = sim.time + times[stage] * dt;
        if (stage > 0) {
          moveTo(a[stage], dt);
          sim.finishStage(time);
        }
        sim.rightHandSide(load, time, b[stage] * dt);
        solve(slope, stage, dt);
      });
      moveTo(b, dt);
      sim.finishStep(sim.time + dt);
      previousDt = dt;
    },
    save: () => ({ previousDt }),
    restore: (saved) => ({ previousDt } = saved as { previousDt: number }),
  };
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
    options: { a, b, mass, tolerance },
    stability: stabilityOf(options),
    lumpsMass: mass === "lumped",
    setup: (sim) => stepper(sim, options, mass === "lumped", tolerance),
  };
}

/** A built-in method, whose options leave the tableau out. */
export function namedMethod(name: string, tableau: Tableau, options: IntegratorOptions): Plugin {
  checkOptions(name, options, RULES);
  const plugin = rungeKutta({ ...options, ...tableau, name });
  const { mass, tolerance } = plugin.options as IntegratorOptions;
  return { ...plugin, options: { mass, tolerance } };
}
