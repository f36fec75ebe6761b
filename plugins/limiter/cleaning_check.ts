import type { Field, Simulation } from "../../toolkit.ts";
import type { Quantities } from "../equations/quantities.ts";
import { largestShare } from "./largest_share.ts";

/**
 * A cleaning that changes B at a fixed energy takes the change of B^2 / 2 from the gas, which may not have it. Such a
 * node gets part of its field back. That moves no mass, momentum or energy, and leaves the divergence for later steps.
 */
export class CleaningCheck {
  readonly #sim: Simulation;
  readonly #quantities: Quantities;
  readonly #before: Field;
  readonly #trial: Float64Array;
  #hasRemembered = false;

  /** `work` must keep its contents from `remember` to the end of the step. */
  constructor(sim: Simulation, quantities: Quantities, work: Field) {
    this.#sim = sim;
    this.#quantities = quantities;
    this.#before = work;
    this.#trial = new Float64Array(sim.state.stride);
  }

  /** Keeps the state as it is before the cleaning, unless it `isCopied` to the work space already. */
  remember(isCopied: boolean): void {
    if (!isCopied) this.#before.copy(this.#sim.state);
    this.#hasRemembered = true;
  }

  /** Mends a node, if its old field would. It keeps half the cleaning that it could afford. Returns whether it did. */
  mend(node: number): boolean {
    if (!this.#hasRemembered) return false;
    const { state: { data: u, stride }, layout } = this.#sim, { offset, components } = layout.require("B");
    const before = this.#before.data, trial = this.#trial, at = node * stride;
    const isAffordable = (share: number): boolean => {
      for (let c = 0; c < stride; c++) trial[c] = u[at + c];
      for (let c = offset; c < offset + components; c++) {
        trial[c] = before[at + c] + share * (u[at + c] - before[at + c]);
      }
      return this.#quantities.isAdmissible(trial, 0);
    };
    if (!isAffordable(0) || !isAffordable(largestShare(isAffordable) / 2)) return false;
    u.set(trial, at);
    return true;
  }
}
