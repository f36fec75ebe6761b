import {
  checkOptions,
  type Field,
  type Hooks,
  InputError,
  type Plugin,
  rules,
  type Simulation,
  type Term,
} from "../../toolkit.ts";
import { SlopeGuess } from "./slope_guess.ts";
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

/** Solves M slope = load, from a guess if there is one. */
type MassSolve = (slope: Field, load: Field, guess: readonly Term[]) => void;

function lumpedSolve({ operators, space }: Simulation): MassSolve {
  if (space.degree > 1) {
    throw new InputError("the lumped mass matrix needs degree 1: above it, some nodes have no mass.");
  }
  const inverse = operators.diagonalMatrix(operators.weights.map((weight) => 1 / weight));
  return (slope, load) => {
    inverse.multiply(slope, load);
    slope.exchange();
  };
}

function consistentSolve({ operators: { massSolver } }: Simulation, tolerance: number): MassSolve {
  // By the terms of the guess. One slope, from the same moment, is a better start than two, and needs half the digits.
  const tolerances = [Math.min(tolerance, COLD_TOLERANCE), Math.sqrt(tolerance), tolerance];
  return (slope, load, guess) => massSolver.solve(slope, load, tolerances[guess.length], guess);
}

/**
 * With L the right-hand side and c_s the sum of row s of a (Butcher 1964),
 *   M k_s = L(U + dt sum_r a_sr k_r, t + c_s dt),   and the result is U + dt sum_s b_s k_s.
 * For each step, `choose` gives the place of one of the `tableaux`.
 */
export function stepper(
  sim: Simulation,
  tableaux: readonly Tableau[],
  { mass, tolerance }: Required<IntegratorOptions>,
  choose: (dt: number) => number = () => 0,
): Hooks {
  const solve = mass === "lumped" ? lumpedSolve(sim) : consistentSolve(sim, tolerance);
  const times = tableaux.map(({ a }) => a.map((row) => row.reduce((sum, weight) => sum + weight, 0)));
  const guesses = times.map((now) => times.map((before) => new SlopeGuess(now, before)));
  const most = Math.max(...times.map(({ length }) => length));
  // Every method keeps its slopes at the end of this list, so that each finds the last ones of the step before.
  const fields = Array.from(
    { length: most },
    (_, k) => guesses.flat().some((guess) => guess.uses(k - most)) ? sim.savedField(`slope ${k}`) : sim.field(),
  );
  /** `previousDt` is zero if there are no slopes to guess from. */
  let previousDt = 0, previousMethod = 0;

  function advance(method: number, dt: number): void {
    const { a, b } = tableaux[method], slopes = fields.slice(most - b.length);
    const moveTo = (weights: readonly number[]): void =>
      sim.state.combine(
        [1, sim.previous],
        ...weights.flatMap((weight, s): Term[] => weight ? [[weight * dt, slopes[s]]] : []),
      );
    for (const stage of b.keys()) {
      const time = sim.time + times[method][stage] * dt;
      if (stage > 0) {
        moveTo(a[stage]);
        sim.finishStage(time);
      }
      using load = sim.borrow();
      sim.rightHandSide(load, time, b[stage] * dt);
      const terms = previousDt > 0 ? guesses[method][previousMethod].termsFor(stage, dt, previousDt) : [];
      const guess = terms.map(([factor, earlier]): Term => [factor, slopes.at(earlier)!]);
      sim.timed("mass solves", () => solve(slopes[stage], load, guess));
    }
    moveTo(b);
    sim.finishStep(sim.time + dt);
  }

  return {
    advance(dt, retry) {
      const method = choose(dt);
      if (retry) previousDt = 0;
      advance(method, dt);
      previousDt = dt, previousMethod = method;
    },
    save: () => ({ previousDt, previousMethod }),
    restore(saved) {
      ({ previousDt, previousMethod = 0 } = saved as { previousDt: number; previousMethod?: number });
      if (!(previousMethod in tableaux)) previousDt = 0;
    },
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
    remeshable: true,
    options: { a, b, mass, tolerance },
    stability: stabilityOf(options),
    lumpsMass: mass === "lumped",
    setup: (sim) => stepper(sim, [options], { mass, tolerance }),
  };
}

/** A built-in method, whose options leave the tableau out. */
export function namedMethod(name: string, tableau: Tableau, options: IntegratorOptions): Plugin {
  checkOptions(name, options, RULES);
  const plugin = rungeKutta({ ...options, ...tableau, name });
  const { mass, tolerance } = plugin.options as IntegratorOptions;
  return { ...plugin, options: { mass, tolerance } };
}
