// Two ways to take the stages of a method. With L the right-hand side and c_s the sum of row s of a (Butcher 1964),
//   M k_s = L(U + dt sum_r a_sr k_r, t + c_s dt),   and the result is U + dt sum_s b_s k_s.
import { type Field, type Hooks, InputError, type Simulation, type Term } from "../../toolkit.ts";
import { SlopeGuess } from "./slope_guess.ts";
import { stageTimes, type Tableau } from "./tableau.ts";

/** Gives the place of one of the tableaux, for a step of this size. */
export type Choice = (dt: number) => number;

/** Solves M slope = load, from a guess if there is one. */
export type MassSolve = (slope: Field, load: Field, guess: readonly Term[]) => void;

/** The first step, and a retried one, have no earlier stages to guess from. */
const COLD_TOLERANCE = 1e-5;

export function lumpedSolve({ operators, space }: Simulation): MassSolve {
  if (space.degree > 1) {
    throw new InputError("the lumped mass matrix needs degree 1: above it, some nodes have no mass.");
  }
  const inverse = operators.diagonalMatrix(operators.weights.map((weight) => 1 / weight));
  return (slope, load) => {
    inverse.multiply(slope, load);
    slope.exchange();
  };
}

export function consistentSolve({ operators: { massSolver } }: Simulation, tolerance: number): MassSolve {
  // By the terms of the guess. One slope, from the same moment, is a better start than two, and needs half the digits.
  const tolerances = [Math.min(tolerance, COLD_TOLERANCE), Math.sqrt(tolerance), tolerance];
  return (slope, load, guess) => massSolver.solve(slope, load, tolerances[guess.length], guess);
}

/** The state at the start of the step, plus dt times some slopes by their weights. */
function stateFrom({ previous }: Simulation, dt: number, weights: readonly number[], slopes: readonly Field[]): Term[] {
  return [[1, previous], ...weights.flatMap((weight, s): Term[] => weight ? [[weight * dt, slopes[s]]] : [])];
}

/** Solves for each slope, from a guess that the earlier ones give. */
export function solvingStepper(sim: Simulation, tableaux: readonly Tableau[], choose: Choice, solve: MassSolve): Hooks {
  const times = tableaux.map(stageTimes);
  const guesses = times.map((now) => times.map((before) => new SlopeGuess(now, before)));
  const most = Math.max(...times.map(({ length }) => length));
  // Every method keeps its slopes at the end of this list, so that each finds the last ones of the step before.
  const fields = Array.from(
    { length: most },
    (_, k) =>
      guesses.flat().some((guess) => guess.uses(k - most))
        ? sim.savedField(`slope ${k}`, sim.layout.width, "conserve")
        : sim.field(),
  );
  /** `previousDt` is zero if there are no slopes to guess from. */
  let previousDt = 0, previousMethod = 0;

  function advance(method: number, dt: number): void {
    const { a, b } = tableaux[method], slopes = fields.slice(most - b.length);
    for (const stage of b.keys()) {
      const time = sim.time + times[method][stage] * dt;
      if (stage > 0) {
        sim.state.combine(...stateFrom(sim, dt, a[stage], slopes));
        sim.finishStage(time);
      }
      using load = sim.borrow();
      sim.rightHandSide(load, time, b[stage] * dt);
      const terms = previousDt > 0 ? guesses[method][previousMethod].termsFor(stage, dt, previousDt) : [];
      const guess = terms.map(([factor, earlier]): Term => [factor, slopes.at(earlier)!]);
      sim.timed("mass solves", () => solve(slopes[stage], load, guess));
    }
    sim.state.combine(...stateFrom(sim, dt, b, slopes));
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

/** For degree 1: corrects the lumped mass. It remembers nothing, and stores only the slopes that are used twice. */
export function correctingStepper(sim: Simulation, tableaux: readonly Tableau[], choose: Choice): Hooks {
  const mass = sim.operators.correctedMass, times = tableaux.map(stageTimes);

  function advance(method: number, dt: number): void {
    const { a, b } = tableaux[method], rows = [...a, b], slopes: Field[] = [], lumping: Term[] = [];
    using untilTheEnd = new DisposableStack();
    function takeStage(stage: number): void {
      const next = rows[stage + 1];
      using load = sim.borrow(), untilTheNext = new DisposableStack();
      sim.rightHandSide(load, sim.time + times[method][stage] * dt, b[stage] * dt);
      const draft = (b[stage] ? untilTheEnd : untilTheNext).use(sim.borrow());
      if (b[stage]) lumping.push([b[stage] * dt, draft]);
      sim.timed("mass solves", () => {
        mass.draft(draft, load);
        if (!rows.slice(stage + 2).some((row) => row[stage])) {
          const others = stateFrom(sim, dt, next.slice(0, stage), slopes);
          return mass.finish(sim.state, draft, load, (next[stage] ?? 0) * dt, others);
        }
        mass.finish(slopes[stage] = untilTheEnd.use(sim.borrow()), draft, load);
        sim.state.combine(...stateFrom(sim, dt, next, slopes));
      });
    }
    for (const stage of b.keys()) {
      if (stage > 0) sim.finishStage(sim.time + times[method][stage] * dt);
      takeStage(stage);
    }
    sim.finishStep(sim.time + dt, lumping);
  }

  return { advance: (dt) => advance(choose(dt), dt) };
}
