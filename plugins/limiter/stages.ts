import { type Field, type Formula, formula, IndexSet, type Simulation } from "../../toolkit.ts";
import type { Flow } from "../equations/flow.ts";
import { largestShare } from "./largest_share.ts";

/** The flux is not evaluated below these multiples of a quantity's value at the start of the step. */
const FLOORS = { density: 0.3, temperature: -1, scalar: 0, concentration: 0 };
/** Nor above this multiple of the greatest speed among a node's neighbours. */
const FASTEST = 2;
/** Nodes are examined this many at a time, which keeps their values in the cache. */
const BLOCK = 1024;

const CHECK = `
  faults = sum(now < floor * before ? 1 : 0) + sum(speed > FASTEST * lambda ? 1 : 0)
  count += faults`;

/**
 * A stage can overshoot to a state whose flux means nothing. This draws such a state back towards the step's first one
 * while the flux is evaluated, and then lets it go again. It changes only where the flux is taken, so it conserves.
 */
export class StageGuard {
  readonly #sim: Simulation;
  readonly #flow: Flow;
  /** The quantities that must be positive, by their place in the list, and their floors. */
  readonly #watched: (readonly [k: number, floor: number])[];
  /** The place of the speed, or -1. */
  readonly #speed: number;
  readonly #values: Field;
  readonly #faults: Field;
  readonly #check: Formula;
  readonly #trial: Float64Array;
  readonly #moved: IndexSet;
  readonly #kept: number[] = [];

  constructor(sim: Simulation, flow: Flow) {
    this.#sim = sim;
    this.#flow = flow;
    this.#watched = flow.quantities.list.flatMap(({ kind, isPositive }, k) =>
      isPositive && kind !== "speed" ? [[k, FLOORS[kind]] as const] : []
    );
    this.#speed = flow.quantities.list.findIndex(({ kind }) => kind === "speed");
    this.#values = sim.field(flow.values.width);
    this.#faults = sim.field(1);
    this.#check = formula(sim.operators, CHECK, {
      ...{ FASTEST, faults: this.#faults, lambda: sim.waveSpeed, floor: this.#watched.map(([, floor]) => floor) },
      now: this.#watched.map(([k]) => this.#values.component(k)),
      before: this.#watched.map(([k]) => flow.values.component(k)),
      speed: this.#speed < 0 ? [] : [this.#values.component(this.#speed)],
    });
    this.#trial = new Float64Array(sim.state.stride);
    this.#moved = new IndexSet(sim.space.total);
  }

  /** Every rank must call it. */
  beginStep(): void {
    if (this.#speed >= 0) this.#sim.waveSpeed.exchange();
  }

  /** Acts on the ghosts too, so that it needs no exchange. */
  drawBack(): void {
    const sim = this.#sim, { total, owned } = sim.space, moved = this.#moved;
    if (this.#watched.length === 0) return;
    for (let first = 0; first < total; first += BLOCK) this.#findUnusable(first, Math.min(total, first + BLOCK));
    if (moved.size === 0) return;
    for (const node of moved.list()) this.#drawBackAt(node);
    sim.stateChanged();
    sim.count("limiter: stage values drawn back", moved.list().filter((node) => node < owned).length);
  }

  release(): void {
    const { data: u, stride } = this.#sim.state, { members, size } = this.#moved, kept = this.#kept;
    if (size === 0) return;
    for (let n = 0; n < size; n++) for (let c = 0; c < stride; c++) u[members[n] * stride + c] = kept[n * stride + c];
    this.#sim.stateChanged();
    this.#moved.clear();
    kept.length = 0;
  }

  #findUnusable(first: number, end: number): void {
    this.#flow.quantities.measure(this.#sim.state, this.#values, first, end);
    if (this.#check({}, first, end).count === 0) return;
    for (let node = first, { data } = this.#faults; node < end; node++) if (data[node] > 0) this.#moved.add(node);
  }

  #isTooFast(node: number, values: Float64Array, from: number): boolean {
    return this.#speed >= 0 && values[from + this.#speed] > FASTEST * this.#sim.waveSpeed.data[node];
  }

  #drawBackAt(node: number): void {
    const { state: { data: u, stride }, previous: { data: old } } = this.#sim, at = node * stride, trial = this.#trial;
    const { quantities, values: { data: first, stride: step } } = this.#flow, watched = this.#watched;
    const isUsable = (share: number): boolean => {
      for (let c = 0; c < stride; c++) trial[c] = old[at + c] + share * (u[at + c] - old[at + c]);
      const values = quantities.of(trial, 0);
      for (const [k, floor] of watched) if (values[k] < floor * first[node * step + k]) return false;
      return !this.#isTooFast(node, values, 0);
    };
    isUsable(largestShare(isUsable));
    for (let c = 0; c < stride; c++) {
      this.#kept.push(u[at + c]);
      u[at + c] = trial[c];
    }
  }
}
