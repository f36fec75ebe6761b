import { type Field, type Formula, formula, type Simulation } from "../../../toolkit.ts";
import { imposeOnDiffusion } from "../../boundary/shared_hooks.ts";
import type { Term } from "./term.ts";

/**
 * Every stage takes the same approximate inverse of the mass matrix, with no guess. A guess would feed the errors of the
 * stiff modes into the slow ones for the whole step.
 */
const TOLERANCE = 3e-3;

/** What a method needs to advance `sim.state` by one term alone. Its fields are as wide as the term's loads. */
export class LoneStages {
  readonly #sim: Simulation;
  readonly #term: Term;
  /** The part of the term's load that the integrator has. */
  readonly #leftOut?: Field;
  readonly #start: Field;
  readonly #formulas: Record<"gather" | "scatter" | "measure", Formula>;

  constructor(sim: Simulation, term: Term, leftOut?: Field) {
    const start = this.#start = sim.field(term.arrangement.targets.length);
    const compile = (text: string): Formula =>
      formula(sim.operators, text, { U: term.inState(sim.state), Y: term.inLoad(start) });
    this.#sim = sim;
    this.#term = term;
    this.#leftOut = leftOut;
    this.#formulas = { gather: compile("Y = U"), scatter: compile("U = Y + Z"), measure: compile("Z = U - Y") };
  }

  /** Work space. */
  borrow(): Field & Disposable {
    return this.#sim.borrow(this.#start.width);
  }

  /** Takes the state, with the boundary's values for a time, as the one that changes count from. Every rank must call it. */
  begin(time: number): void {
    if (this.#sim.space.boundaries.length > 0) imposeOnDiffusion(this.#sim, time);
    this.#formulas.gather({}, 0, this.#sim.space.total);
  }

  /** Makes the state that one plus a `change`, which then gets what the boundaries make of it. Every rank must call it. */
  moveBy(change: Field, time: number): void {
    const { total, boundaries } = this.#sim.space, given = { Z: this.#term.inLoad(change) };
    this.#formulas.scatter(given, 0, total);
    if (boundaries.length === 0) return;
    imposeOnDiffusion(this.#sim, time);
    this.#formulas.measure(given, 0, total);
  }

  /** Finds the rate of the present state. Every rank must call it. */
  findRate(rate: Field): void {
    using load = this.borrow();
    this.#term.evaluate(load);
    if (this.#leftOut) load.combine([1, load], [-1, this.#leftOut]);
    this.solve(rate, load);
  }

  /** Turns a load into a rate, ghosts too. Every rank must call it. */
  solve(rate: Field, load: Field): void {
    const { operators, space: { degree }, massIsLumped } = this.#sim;
    if (massIsLumped) {
      operators.roughInverseMass.multiply(rate, load);
      rate.exchange();
    } else if (degree === 1) {
      using draft = this.borrow();
      operators.correctedMass.draft(draft, load);
      operators.correctedMass.finish(rate, draft, load);
    } else operators.massSolver.solve(rate, load, TOLERANCE);
  }
}
