import { type Field, reduceNumber, type Simulation } from "../../../toolkit.ts";
import { BalancedPart } from "./balanced_part.ts";
import type { Term } from "./term.ts";

/**
 * The fixed load that a split term leaves to the integrator: its own at any equilibrium, and where a boundary holds what
 * it diffuses, the part that other terms balance. Every rank must use it alike, and only after `setup`.
 */
export class LeftOut {
  /** Whether there can be such a load. This is known in `setup`. */
  readonly isPossible: boolean;
  readonly #sim: Simulation;
  readonly #term: Term;
  readonly #part?: BalancedPart;
  #isHeld?: boolean;
  #steady?: Field;
  #sum?: Field;

  constructor(sim: Simulation, term: Term, mayBalance: boolean) {
    this.#sim = sim;
    this.#term = term;
    if (mayBalance && sim.space.boundaries.length > 0) this.#part = new BalancedPart(sim, term);
    this.isPossible = this.#part !== undefined || sim.equilibrium !== undefined;
  }

  get balanced(): BalancedPart | undefined {
    this.#isHeld ??= this.#part && reduceNumber(this.#sim.comm, this.#term.faces.length, "max") > 0;
    return this.#isHeld ? this.#part : undefined;
  }

  /** The same field for the whole run, if there is any. */
  get load(): Field | undefined {
    return this.balanced ? this.#sum ??= this.#newLoad() : this.#steadyLoad();
  }

  /** At the start of a step in which the term is split off. */
  renew(wasSplit: boolean): void {
    const { balanced } = this;
    if (!balanced) return;
    balanced.renew(wasSplit);
    this.#sim.operators.mass.multiply(this.load!, balanced.rate, 1, this.#steadyLoad());
  }

  #newLoad(): Field {
    return this.#sim.field(this.#term.arrangement.targets.length);
  }

  #steadyLoad(): Field | undefined {
    const sim = this.#sim, term = this.#term;
    if (this.#steady || !sim.equilibrium) return this.#steady;
    using kept = sim.borrow();
    kept.copy(sim.state);
    sim.state.copy(sim.equilibrium.state);
    term.updateCoefficients(0);
    term.evaluate(this.#steady = this.#newLoad());
    sim.state.copy(kept);
    return this.#steady;
  }
}
