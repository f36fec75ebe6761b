// Integrates dU/dt = f(U, t) at one node, in sub-steps of its own size, by the Rosenbrock method of Shampine and Reichelt
// (SIAM J. Sci. Comput. 18, 1). It is stable however stiff f is. With d = 1 / (2 + sqrt 2) and W = 1 - h d df/dU:
//   W k1 = f0 + h d df/dt,   W (k2 - k1) = f(U + h k1 / 2) - k1,   U' = U + h k2,
//   W k3 = f(U') - (6 + sqrt 2) (k2 - f1) - 2 (k1 - f0) + h d df/dt,   and the error is h (k1 - 2 k2 + k3) / 6.
import { invert, type Simulation } from "../../../toolkit.ts";
import type { NodeRates } from "./node_rates.ts";

const D = 1 / (2 + Math.SQRT2), E32 = 6 + Math.SQRT2;
/** A sub-step may err by this share of a primitive variable, and by the second share of its change, if that is less. */
const TOLERANCE = 1e-5;
const TOLERANCE_OF_CHANGE = 1e-3;
const ROUND_OFF = 1e-13;
/** The step of the difference quotients, as a share of a size. */
const DIFFERENCE = 1e-7;
/** A rate that keeps turning round within the sub-steps sits on a jump of the source. Each turn counts 1, and they fade. */
const MOST_TURNS = 6;
const FADING = 0.25;
/** It has turned if the middle of a sub-step leaves less than this share of it. */
const STALLED = 0.1;
const MOST_TRIES = 5000;
const SHORTEST = 1e-14;

type Name =
  | "u"
  | "next"
  | "trial"
  | "f0"
  | "f1"
  | "f2"
  | "k1"
  | "k2"
  | "k3"
  | "drift"
  | "sizes"
  | "first"
  | "off"
  | "turns";

export class SubCycler {
  readonly #sim: Simulation;
  readonly #rates: NodeRates;
  readonly #vectors: Record<Name, Float64Array>;
  /** The components that have a rate. The method keeps its order with the derivatives along these alone. */
  readonly #active: number[] = [];
  readonly #jacobian: Float64Array;
  #inverse: Float64Array = new Float64Array(0);
  /** The node's rates at any equilibrium, which are left out. */
  #steady?: Float64Array;

  constructor(sim: Simulation, rates: NodeRates) {
    const names = ["u", "next", "trial", "f0", "f1", "f2", "k1", "k2", "k3", "drift", "sizes", "first", "off", "turns"];
    const { width } = sim.layout;
    this.#sim = sim;
    this.#rates = rates;
    this.#vectors = Object.fromEntries(names.map((name) => [name, new Float64Array(width)])) as never;
    this.#jacobian = new Float64Array(width * width);
  }

  /** Moves a node of `sim.state` on. Returns false if it has had to stop on the way. */
  advance(node: number, from: number, span: number, steady?: Float64Array): boolean {
    const { data, stride, width } = this.#sim.state, { u, next, f0, f2, first, turns } = this.#vectors;
    this.#steady = steady;
    turns.fill(0);
    this.#rates.view.moveTo(node);
    for (let c = 0; c < width; c++) u[c] = data[node * stride + c];
    if (!this.#evaluate(u, from, f0)) return false;
    first.set(this.#rates.view.w);
    let left = span, isLinearised = false;
    for (let tries = 0, h = span; left > 0 && tries < MOST_TRIES && h > SHORTEST * (span - left); tries++) {
      const time = from + (span - left);
      h = Math.min(h, left);
      if (!isLinearised) this.#linearise(time, h);
      const error = this.#try(time, h);
      isLinearised = !(error <= 1);
      if (!isLinearised) {
        u.set(next), f0.set(f2);
        left -= h;
        this.#countTurns();
      }
      h *= Math.min(5, Math.max(0.1, 0.8 / Math.cbrt(error)) || 0.1);
    }
    for (let c = 0; c < width; c++) data[node * stride + c] = u[c];
    return left === 0;
  }

  /** Such a component, as the energy at a floor of the cooling, stays where it is for the rest of the span. */
  #countTurns(): void {
    const { k1, k2, f0, turns } = this.#vectors;
    for (const c of this.#active) {
      turns[c] = k2[c] / k1[c] < STALLED ? turns[c] + 1 : Math.max(0, turns[c] - FADING);
      if (turns[c] >= MOST_TURNS) f0[c] = 0;
    }
  }

  #evaluate(u: Float64Array, time: number, out: Float64Array): boolean {
    if (!this.#rates.evaluate(u, time, out)) return false;
    for (let c = 0; this.#steady && c < out.length; c++) out[c] -= this.#steady[c];
    for (let c = 0, { turns } = this.#vectors; c < out.length; c++) if (turns[c] >= MOST_TURNS) out[c] = 0;
    return true;
  }

  #linearise(time: number, h: number): void {
    const { u, trial, f0, f1, drift, sizes } = this.#vectors, active = this.#active, { length: width } = u;
    const delay = time + DIFFERENCE * Math.max(h, time) - time;
    this.#evaluate(u, time + delay, drift);
    this.#rates.measureSizes(u, sizes);
    active.length = 0;
    for (let c = 0; c < width; c++) {
      drift[c] = (drift[c] - f0[c]) / delay;
      if (f0[c] !== 0 || drift[c] !== 0) active.push(c);
    }
    for (const j of active) {
      const step = DIFFERENCE * (sizes[j] || Math.abs(h * f0[j]));
      trial.set(u);
      trial[j] += step;
      const isKnown = step > 0 && this.#evaluate(trial, time, f1);
      for (const i of active) this.#jacobian[i * width + j] = isKnown ? (f1[i] - f0[i]) / step : 0;
    }
  }

  /** Solves with W in place. */
  #solve(x: Float64Array): void {
    const active = this.#active, { length: n } = active, { trial } = this.#vectors, inverse = this.#inverse;
    for (let a = 0; a < n; a++) trial[a] = x[active[a]];
    for (let a = 0; a < n; a++) {
      let sum = 0;
      for (let b = 0; b < n; b++) sum += inverse[a * n + b] * trial[b];
      x[active[a]] = sum;
    }
  }

  #invertW(h: number): void {
    const active = this.#active, { length: n } = active, { length: width } = this.#vectors.u;
    if (this.#inverse.length !== n * n) this.#inverse = new Float64Array(n * n);
    const W = this.#inverse;
    for (let a = 0; a < n; a++) {
      for (let b = 0; b < n; b++) {
        W[a * n + b] = Number(a === b) - h * D * this.#jacobian[active[a] * width + active[b]];
      }
    }
    if (n === 1) W[0] = 1 / W[0];
    else if (n > 1) this.#inverse = invert(W);
  }

  /** Finds `next` and its rates `f2`. Returns the error over what is allowed, or NaN if a state is not admissible. */
  #try(time: number, h: number): number {
    const { u, next, trial, f0, f1, f2, k1, k2, k3, drift } = this.#vectors, { length: width } = u;
    this.#invertW(h);
    for (let c = 0; c < width; c++) k1[c] = f0[c] + h * D * drift[c];
    this.#solve(k1);
    for (let c = 0; c < width; c++) next[c] = u[c] + h / 2 * k1[c];
    if (!this.#evaluate(next, time + h / 2, f1)) return NaN;
    for (let c = 0; c < width; c++) k2[c] = f1[c] - k1[c];
    this.#solve(k2);
    for (let c = 0; c < width; c++) k2[c] += k1[c], next[c] = u[c] + h * k2[c];
    if (!this.#evaluate(next, time + h, f2)) return NaN;
    for (let c = 0; c < width; c++) k3[c] = f2[c] - E32 * (k2[c] - f1[c]) - 2 * (k1[c] - f0[c]) + h * D * drift[c];
    this.#solve(k3);
    for (let c = 0; c < width; c++) trial[c] = next[c] + h / 6 * (k1[c] - 2 * k2[c] + k3[c]);
    return this.#errorOf(trial);
  }

  /** How far the primitive variables of a `better` state are from those of `next`, which the view shows. */
  #errorOf(better: Float64Array): number {
    const { layout } = this.#sim, { first, off, sizes } = this.#vectors, { w } = this.#rates.view;
    let worst = 0;
    layout.toPrimitive(better, 0, off);
    for (const { offset, components, positive } of layout.slots) {
      let error = 0, size = 0, change = 0;
      for (let c = offset; c < offset + components; c++) {
        error = Math.max(error, Math.abs(off[c] - w[c]));
        size = Math.max(size, Math.abs(w[c]), positive ? 0 : Math.abs(first[c]));
        change = Math.max(change, Math.abs(w[c] - first[c]));
      }
      // A pressure is known only as well as the energy that it comes from.
      const noise = ROUND_OFF * (positive ? sizes[offset] : size);
      if (error !== 0) {
        worst = Math.max(worst, error / (Math.min(TOLERANCE * size, TOLERANCE_OF_CHANGE * change) + noise));
      }
    }
    return worst;
  }
}
