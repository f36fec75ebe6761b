import type { Field, Simulation } from "../../toolkit.ts";
import type { Quantities } from "../equations/quantities.ts";

/** The sources leave an anchor at least this share of its pressure. */
const SPARED = 0.5;
/** Loads whose sum is below this share of their size only move energy about, as diffusion does. */
const BALANCED = 1e-9;

/** What the sources have added to the state in a step, and the sum of the stages' departures by their weights. */
export interface Sources {
  readonly added: Field;
  readonly stateSum: Field;
}

/**
 * Adds the high-order step's sources to the anchors. A force's work was done at the stages' velocity, and at the
 * anchor's it would heat or cool the gas, which a cold one cannot bear. So the anchor gets the change of pressure that
 * the stages did. That changes its energy, so it is done only for sources that change the total anyway.
 */
export class AnchorSources {
  readonly #sim: Simulation;
  /** Where the energy lies, and the pressure among the primitive variables. */
  readonly #energy?: number;
  readonly #w: Float64Array;
  readonly #trial: Float64Array;
  readonly #added: Float64Array;
  #sources?: Sources;
  #followsHeat = false;

  constructor(sim: Simulation, { list }: Quantities) {
    this.#sim = sim;
    this.#energy = list.find(({ kind }) => kind === "temperature")?.offset;
    [this.#w, this.#trial, this.#added] = [0, 1, 2].map(() => new Float64Array(sim.state.stride));
  }

  /** Takes the sources of a step, if it has any. Every rank must call it. */
  begin(sources?: Sources): void {
    const { operators: { weights }, comm } = this.#sim, E = this.#energy, sums = new Float64Array(2);
    this.#sources = sources;
    if (!sources || E === undefined) return;
    for (let node = 0, { data, stride } = sources.added; node < weights.length; node++) {
      sums[0] += weights[node] * data[node * stride + E];
      sums[1] += Math.abs(weights[node] * data[node * stride + E]);
    }
    comm.reduce(sums, "sum");
    this.#followsHeat = Math.abs(sums[0]) > BALANCED * sums[1];
  }

  /** Adds them to a node of `sim.state`, and any more that it is `lacking`, which are given as a rate. */
  addAt(node: number, lacking?: Field): void {
    if (!this.#sources) return;
    const sim = this.#sim, { state: { data: u, stride }, layout } = sim, added = this.#added;
    const at = node * stride, w = this.#w, E = this.#energy!;
    for (let c = 0; c < stride; c++) added[c] = this.#sources.added.data[at + c];
    for (let c = 0; lacking && c < stride; c++) added[c] += sim.dt * lacking.data[at + c];
    if (this.#followsHeat) layout.toPrimitive(u, at, w);
    const before = w[E];
    for (let c = 0; c < stride; c++) u[at + c] += added[c];
    if (!this.#followsHeat) return;
    const after = before + this.#pressureOfStages(at, 1 / 2) - this.#pressureOfStages(at, -1 / 2);
    const isWeakened = !(after >= SPARED * before);
    if (isWeakened && node < sim.space.owned) sim.count("limiter: sources weakened to stay positive");
    layout.toPrimitive(u, at, w);
    w[E] = isWeakened ? SPARED * before : after;
    layout.toConserved(w, u, at);
  }

  /** The pressure of the stages' mean state, with a share of the sources added. */
  #pressureOfStages(at: number, share: number): number {
    const { stateSum } = this.#sources!, { layout, dt, equilibrium } = this.#sim, trial = this.#trial;
    for (let c = 0; c < trial.length; c++) trial[c] = stateSum.data[at + c] / dt + share * this.#added[c];
    for (let c = 0; equilibrium && c < trial.length; c++) trial[c] += equilibrium.state.data[at + c];
    layout.toPrimitive(trial, 0, this.#w);
    return this.#w[this.#energy!];
  }
}
