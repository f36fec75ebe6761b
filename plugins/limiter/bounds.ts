import { type Bounds, type Field, IndexSet, reduceNumber, type Simulation, statisticsMeter } from "../../toolkit.ts";
import type { Flow } from "../equations/flow.ts";
import type { Quantities } from "../equations/quantities.ts";
import { type BoundFields, type BoundFormulas, boundFormulas, JUMP, SURPLUS } from "./bound_formulas.ts";
import { largestShare } from "./largest_share.ts";
import { cappedOf, type Limit, limitsOf } from "./limits.ts";
import { SmoothExtrema } from "./smooth_extrema.ts";
import { Surroundings } from "./surroundings.ts";

/** A uniform tracer has no range, and round-off must not count as an overshoot. */
const LEAST_RANGE = 1e-8;
/** Whatever the sources do, the bound on a positive quantity keeps this share of itself. */
const DEEPEST_FALL = 1e-3;
/** Nodes are examined this many at a time, which keeps their values in the cache. */
const BLOCK = 1024;
/** The most that a smooth extremum widens a bound on a positive quantity, as a share of it. */
const WIDEST = 0.02;
/** Central differences are exact for the quadratic parts of a pressure, so a long step can keep round-off out. */
const DIFFERENCE_STEP = 1e-3;

/**
 * The range that each quantity may take at each node at the end of a step: that of the node's neighbours at its start,
 * moved by compression, sources and boundary data, and with a little slack. The slack lets smooth flow through. Each
 * node remembers how much of it is used up, so that an undershoot cannot deepen from step to step.
 */
export class LocalBounds implements Bounds {
  readonly quantities: Quantities;
  readonly surroundings: Surroundings;
  readonly #sim: Simulation;
  readonly #flow: Flow;
  readonly #limits: readonly Limit[];
  readonly #fields: BoundFields;
  readonly #formulas: BoundFormulas;
  /** For each bound, ceilings too: its quantity, and its sign, or zero for a pressure. */
  readonly #bounded: Int32Array;
  readonly #signs: Float64Array;
  /** What the formulas are given. */
  readonly #given: { dt: number; range: number[] };
  readonly #measureRanges?: ReturnType<typeof statisticsMeter>;
  readonly #extrema: SmoothExtrema;
  /** The bounds that have been widened for a smooth extremum in this try. */
  readonly #widened: IndexSet;
  readonly #trial: Float64Array;
  readonly #reached: Float64Array;

  constructor(sim: Simulation, flow: Flow) {
    const { list } = this.quantities = flow.quantities, limits = this.#limits = limitsOf(flow.quantities);
    const ceilings = cappedOf(flow.quantities).map((k) => ({ k, sign: -1, isPressure: false }));
    this.#sim = sim;
    this.#flow = flow;
    this.#bounded = Int32Array.from([...limits, ...ceilings], ({ k }) => k);
    this.#signs = Float64Array.from([...limits, ...ceilings], ({ sign, isPressure }) => isPressure ? 0 : sign);
    this.#fields = {
      used: sim.savedField("limiter's used slack", limits.length, "greatest"),
      usedBefore: sim.field(limits.length),
      offered: sim.field(limits.length),
      lowest: sim.field(this.#signs.length),
      values: sim.field(list.length),
      faults: sim.field(1),
    };
    this.#given = { dt: 0, range: limits.map(() => 0) };
    this.#formulas = boundFormulas(sim, flow, limits, this.#fields);
    if (list.some(({ isTracer }) => isTracer)) this.#measureRanges = statisticsMeter(sim.operators, flow.values);
    this.surroundings = new Surroundings(sim, flow, this.#fields.lowest, limits.length);
    this.#extrema = new SmoothExtrema(sim, flow.values);
    this.#widened = new IndexSet(this.#fields.lowest.data.length);
    this.#reached = this.#signs.slice();
    this.#trial = new Float64Array(sim.state.stride);
  }

  /** Measures the state at the start of a step. Every rank must call it. */
  beginStep(): void {
    const { used, usedBefore } = this.#fields;
    this.#flow.update();
    this.#extrema.measure();
    this.surroundings.beginStep();
    usedBefore.copy(used);
    usedBefore.exchange();
    if (!this.#measureRanges) return;
    const { lowest, highest } = this.#measureRanges(this.#flow.values);
    this.#given.range = this.#limits.map(({ k }) =>
      Math.max(highest[k] - lowest[k], LEAST_RANGE * Math.abs(highest[k]))
    );
  }

  /**
   * Sets the bounds for a step of the present size. At `boundary`, `data` holds what the conditions will give. Returns
   * whether they span a strong jump anywhere. Every rank must call it.
   */
  draw(boundary: Int32Array, { data, stride }: Field): boolean {
    const { space: { total }, dt, comm } = this.#sim, { offered } = this.#fields;
    const { data: old, stride: step } = this.#flow.values, { quantities } = this, limits = this.#limits;
    let jumps = 0;
    this.#given.dt = dt;
    this.#formulas.offer(this.#given, 0, total);
    // New boundary data move the node's own offer, and bring no new slack.
    for (const node of boundary) {
      const values = quantities.of(data, node * stride);
      if (!quantities.areAdmissible(values, 0)) continue;
      for (let n = 0, at = node * offered.stride; n < limits.length; n++, at++) {
        const before = this.#valueOf(n, old, node * step),
          after = this.#valueOf(n, values, 0),
          { quantity } = limits[n];
        if (quantity.isPositive && after / before > JUMP) jumps++;
        if (after >= before) continue;
        offered.data[at] = quantity.isTracer ? offered.data[at] + after - before : offered.data[at] * after / before;
      }
    }
    this.surroundings.findLeast(offered);
    this.#widened.clear();
    return reduceNumber(comm, jumps + this.#formulas.finish().jumps, "sum") > 0;
  }

  /** What bound n is a lower bound on, from the quantities at `values[from]` onwards. */
  #valueOf(n: number, values: Float64Array, from: number): number {
    const sign = this.#signs[n];
    return (sign === 0 ? values[from] : sign) * values[from + this.#bounded[n]];
  }

  /** Widens the bounds by what adding `change` to the old state does to each quantity. */
  shift({ data: change }: Field): void {
    const { previous: { data: u, stride }, space: { owned } } = this.#sim, { quantities } = this, trial = this.#trial;
    const { data: old, stride: step } = this.#flow.values, { data: lowest, stride: width } = this.#fields.lowest;
    const floors = this.#signs.map((sign, n) => Number(sign >= 0 && quantities.list[this.#bounded[n]].isPositive));
    for (let node = 0; node < owned; node++) {
      for (let c = 0; c < stride; c++) trial[c] = u[node * stride + c] + change[node * stride + c];
      const values = quantities.of(trial, 0);
      for (let n = 0, at = node * width; n < floors.length; n++, at++) {
        const rise = SURPLUS * (this.#valueOf(n, values, 0) - this.#valueOf(n, old, node * step));
        if (rise < 0) lowest[at] = Math.max(floors[n] ? DEEPEST_FALL * lowest[at] : -Infinity, lowest[at] + rise);
      }
    }
  }

  /** Lets the owned ones among some nodes reach these values of the quantities. */
  allow(nodes: Int32Array, first: number, end: number, values: Float64Array): void {
    const { data: lowest, stride } = this.#fields.lowest, { owned } = this.#sim.space;
    const reached = this.#reached;
    for (let n = 0; n < reached.length; n++) reached[n] = this.#valueOf(n, values, 0);
    for (let k = first; k < end; k++) {
      if (nodes[k] >= owned) continue;
      for (let n = 0, at = nodes[k] * stride; n < reached.length; n++, at++) {
        if (reached[n] < lowest[at]) lowest[at] = reached[n];
      }
    }
  }

  /** Whether the state at `u[at]` is within the bounds of an owned node. */
  holds(node: number, u: Float64Array, at: number): boolean {
    const values = this.quantities.of(u, at);
    return this.#firstBroken(node, values) < 0 && this.quantities.areAdmissible(values, 0);
  }

  #firstBroken(node: number, values: Float64Array): number {
    const { data: lowest, stride } = this.#fields.lowest;
    for (let n = 0; n < this.#signs.length; n++) {
      if (!(this.#valueOf(n, values, 0) >= lowest[node * stride + n])) return n;
    }
    return -1;
  }

  /**
   * Takes a state as the step's result: notes the slack that it uses, and lists the owned nodes that are outside.
   * With `anyWillDo` it stops soon after the first of them.
   */
  examine(state: Field, outside: IndexSet, anyWillDo = false): void {
    const { owned } = this.#sim.space;
    outside.clear();
    for (let first = 0; first < owned && !(anyWillDo && outside.size > 0); first += BLOCK) {
      this.#examine(state, first, Math.min(owned, first + BLOCK), outside);
    }
  }

  /** The same for some nodes that have changed since. */
  examineAgain(state: Field, nodes: Int32Array, outside: IndexSet): void {
    for (const node of nodes) this.#examine(state, node, node + 1, outside);
  }

  #examine(state: Field, first: number, end: number, outside: IndexSet): void {
    const { values, faults: { data: faults } } = this.#fields, { examine } = this.#formulas;
    this.quantities.measure(state, values, first, end);
    if (examine(this.#given, first, end).broken === 0) return;
    for (let node = first; node < end; node++) {
      if (faults[node] === 0) continue;
      if (!this.#widen(node) || examine(this.#given, node, node + 1).broken > 0) outside.add(node);
    }
  }

  /**
   * Makes room for a smooth peak or trough, and returns whether there was one. A concentration gets none: a narrow blob
   * would look like one, and grow.
   */
  #widen(node: number): boolean {
    const { lowest: { data: lowest, stride }, values } = this.#fields;
    let hasWidened = false;
    for (let n = 0, at = node * stride; n < this.#limits.length; n++, at++) {
      const { k, sign, isPressure, quantity: { kind, isPositive } } = this.#limits[n];
      if (this.#valueOf(n, values.data, node * values.stride) >= lowest[at]) continue;
      if (isPressure || kind === "concentration" || !this.#widened.add(at)) continue;
      const excess = Math.min(
        this.#extrema.excess(node, k, -sign),
        isPositive ? WIDEST * Math.abs(lowest[at]) : Infinity,
      );
      lowest[at] -= excess;
      hasWidened ||= excess > 0;
    }
    return hasWidened;
  }

  /**
   * How far the state at `u[at]` is outside the first bound that it breaks. Writes the gradient of what that bounds to
   * `slope[to]` onwards.
   */
  shortfall(node: number, u: Float64Array, at: number, slope: Float64Array, to: number): number {
    const { quantities } = this, values = quantities.of(u, at), trial = this.#trial, { lowest } = this.#fields;
    const n = Math.max(0, this.#firstBroken(node, values)), value = this.#valueOf(n, values, 0);
    const isDensity = this.#bounded[n] === 0 && quantities.density !== undefined;
    for (let c = 0; c < trial.length; c++) trial[c] = u[at + c];
    for (let c = 0; c < trial.length; c++) {
      // A component that is zero is taken not to matter, as a momentum does not to the pressure.
      const step = DIFFERENCE_STEP * u[at + c];
      slope[to + c] = isDensity && c === quantities.density ? this.#signs[n] : 0;
      if (step === 0 || isDensity) continue;
      trial[c] = u[at + c] + step;
      const above = this.#valueOf(n, quantities.of(trial, 0), 0);
      trial[c] = u[at + c] - step;
      slope[to + c] = (above - this.#valueOf(n, quantities.of(trial, 0), 0)) / (2 * step);
      trial[c] = u[at + c];
    }
    return lowest.data[node * lowest.stride + n] - value;
  }

  /** The share of the way from one state to another that keeps an owned node within its bounds. */
  reach(node: number, from: Float64Array, fromAt: number, to: Float64Array, toAt: number): number {
    const trial = this.#trial;
    return largestShare((share) => {
      for (let c = 0; c < trial.length; c++) trial[c] = from[fromAt + c] + share * (to[toAt + c] - from[fromAt + c]);
      return this.holds(node, trial, 0);
    });
  }
}
