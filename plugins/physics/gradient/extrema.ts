import { type Field, InputError, reduceNumber, type Simulation } from "../../../toolkit.ts";
import { Quantities } from "../../equations/quantities.ts";
import { repay } from "./repayment.ts";
import type { Term } from "./term.ts";

/** A term that is not monotone may leave this share of the least temperature nearby. Only its errors would take more. */
const SPARED = 0.5;
/** The same for one that dissipates a vector, and so only heats, unless an equilibrium's heating is left out. */
const SPARED_BY_HEATING = 0.99;
const ROUND_OFF = 1e-13;

/** Bounds the temperature or concentration q that a split diffusion changes, by its old values within reach. It conserves. */
export class ExtremumGuard {
  readonly #sim: Simulation;
  readonly #term: Term;
  readonly #isMonotone: boolean;
  readonly #quantities: Quantities;
  /** The place of q among those, and that of the conserved variable U which carries it. */
  readonly #k: number;
  readonly #offset: number;
  readonly #spared: number;
  readonly #trial: Float64Array;
  #isHeld?: Uint8Array;

  private constructor(sim: Simulation, term: Term, isMonotone: boolean, quantities: Quantities, k: number) {
    this.#sim = sim;
    this.#term = term;
    this.#isMonotone = isMonotone;
    this.#quantities = quantities;
    this.#k = k;
    this.#offset = quantities.list[k].offset;
    const onlyHeats = !sim.equilibrium && term.arrangement.changed.some(({ length }) => length > 1);
    this.#spared = onlyHeats ? SPARED_BY_HEATING : SPARED;
    this.#trial = new Float64Array(sim.state.stride);
  }

  /** The guard of a term that is monotone, or that changes a temperature. */
  static of(sim: Simulation, term: Term, isMonotone: boolean): ExtremumGuard | undefined {
    const quantities = new Quantities(sim), { targets } = term.arrangement;
    const k = quantities.list.findIndex(({ kind, offset, isTracer }) =>
      targets.includes(offset) && (kind === "temperature" || isMonotone && isTracer)
    );
    if (isMonotone && (k < 0 || targets.length > 1)) {
      throw new InputError(
        "a monotone law must change just one variable: the energy, or a scalar that the flow carries.",
      );
    }
    return k < 0 ? undefined : new ExtremumGuard(sim, term, isMonotone, quantities, k);
  }

  /**
   * Brings `sim.state`, ghosts too, within the values that `start` has within so many `rings` of cells. `leftOut` is the
   * change that the part which is left to the integrator would have made. Returns how many owned nodes were outside. Every rank must
   * call it.
   */
  hold(start: Field, rings: number, leftOut?: Field): number {
    const sim = this.#sim, { state: { data: u, stride }, space: { owned } } = sim;
    // Each has two components: q before and after, the upper bound and the negative of the lower.
    using values = sim.borrow(2), bounds = sim.borrow(2);
    const [{ data: q }, { data: limits }] = [values, bounds], isHeld = this.#isHeld ??= this.#heldNodes();
    let isSuspect = this.#isMonotone;
    for (let node = 0; node < owned; node++) {
      q[2 * node] = this.#valueAt(start.data, node * stride), q[2 * node + 1] = this.#valueAt(u, node * stride);
      isSuspect ||= q[2 * node + 1] < this.#spared * q[2 * node];
    }
    if (reduceNumber(sim.comm, Number(isSuspect), "max") === 0) return 0;
    this.#findBounds(bounds, values, rings, leftOut);

    // What each node is given, and what it has gained in all, as amounts of U.
    using given = sim.borrow(1), gained = sim.borrow(1);
    let outside = 0;
    for (let node = 0; node < owned; node++) {
      const now = q[2 * node + 1], held = Math.max(-limits[2 * node + 1], Math.min(limits[2 * node], now));
      const isOutside = Math.abs(held - now) > ROUND_OFF * Math.max(limits[2 * node + 1], Math.abs(held));
      const capacity = this.#capacityAt(node, now);
      outside += Number(isOutside);
      u[node * stride + this.#offset] += given.data[node] = isOutside ? capacity * (held - now) : 0;
      gained.data[node] = isHeld[node] ? 0 : capacity * (held - q[2 * node]);
    }
    if (reduceNumber(sim.comm, outside, "sum") === 0) return 0;
    repay(sim, this.#offset, given, gained);
    sim.state.exchange();
    return outside;
  }

  #findBounds(bounds: Field, { data: q }: Field, rings: number, leftOut?: Field): void {
    const { space: { owned }, operators: { mass } } = this.#sim, { data: limits } = bounds, isHeld = this.#isHeld!;
    const least = this.#quantities.list[this.#k].isPositive ? SPARED : undefined;
    for (let node = 0, at = 0; node < owned; node++, at += 2) {
      let other = isHeld[node] ? q[at + 1] : q[at];
      if (leftOut && !isHeld[node]) {
        other -= leftOut.data[node] / this.#capacityAt(node, q[at + 1]);
        if (least) other = Math.max(other, least * q[at]);
      }
      limits[at] = this.#isMonotone ? Math.max(q[at], other) : Infinity;
      limits[at + 1] = -(this.#isMonotone ? Math.min(q[at], other) : this.#spared * q[at]);
    }
    using wider = this.#sim.borrow(2);
    for (let ring = 0; ring < rings; ring += 2) {
      for (const [to, from] of [[wider, bounds], [bounds, wider]]) {
        from.exchange();
        mass.pattern.overPatches("max", to, from);
      }
    }
  }

  /** Marks the nodes whose q is the boundary's to set. */
  #heldNodes(): Uint8Array {
    const isHeld = new Uint8Array(this.#sim.space.total);
    for (const node of this.#isMonotone ? this.#term.faces.flatMap(({ nodes }) => nodes) : []) isHeld[node] = 1;
    return isHeld;
  }

  #valueAt(u: Float64Array, at: number): number {
    return this.#quantities.of(u, at)[this.#k];
  }

  /** dU/dq at a node of the state, whose q is `value`. */
  #capacityAt(node: number, value: number): number {
    const { data: u, stride } = this.#sim.state, trial = this.#trial;
    for (let c = 0; c < stride; c++) trial[c] = u[node * stride + c];
    const nudge = Math.abs(trial[this.#offset]) + Number(this.#quantities.list[this.#k].isTracer);
    trial[this.#offset] += nudge;
    return nudge / (this.#valueAt(trial, 0) - value);
  }
}
