import type { Slot } from "./layout.ts";
import { firstPlace } from "./measure.ts";
import type { Simulation } from "./plugin.ts";
import { lowestPrimitives } from "./pointwise.ts";

/** What a user can do about a fault. The caller knows which plugins there are to suggest. */
export type Advice = Readonly<Record<"afterRetries" | "withoutRetries" | "whenNegative", string>>;

/** Examines each new state: that it is finite, and positive where it should be. */
export class Inspector {
  /** The lowest values over all accepted states. */
  minima: Record<string, number> = {};
  readonly #sim: Simulation;
  readonly #watched: Slot[];
  readonly #offsets: Int32Array;
  readonly #lowest: Float64Array;
  readonly #w: Float64Array;
  /** With a limiter, no variable may lose its sign, and a step that does can be retried. */
  readonly strict: boolean;

  constructor(sim: Simulation, readonly advice: Advice) {
    this.#sim = sim;
    this.#watched = sim.layout.slots.filter(({ positive }) => positive);
    this.#offsets = Int32Array.from(this.#watched, ({ offset }) => offset);
    this.#lowest = new Float64Array(this.#watched.length);
    this.#w = new Float64Array(sim.layout.width);
    this.strict = sim.plugins.some(({ role, setup }) => role === "limiter" && setup);
  }

  /** Measures the state, and says what rules it out, if anything. All ranks get the same answer. */
  findFault(): string | undefined {
    const sim = this.#sim, { state, layout } = sim;
    const wavesAreFinite = sim.measureWaves();
    if (!Number.isFinite(state.dot(state))) {
      const fault = this.#locate(layout.slots, (value) => !Number.isFinite(value));
      if (fault) return fault;
    }
    lowestPrimitives(sim.system, state, sim.space.owned, this.#offsets, this.#w, this.#lowest);
    sim.comm.reduce(this.#lowest, "min");
    const lost = this.#watched.find((slot, k) => this.#lowest[k] <= 0 && (this.strict || slot.positive === "required"));
    if (lost) return this.#locate([lost], (value) => value <= 0);
    return wavesAreFinite ? undefined : "the wave speed is not finite";
  }

  /** The same, for a new state that the `afterCheck` hooks may mend. */
  findFaultAfterMending(): string | undefined {
    const found = this.findFault(), menders = this.#sim.hooksOf("afterCheck");
    for (const { call } of menders) {
      call(!found);
      if (found) this.#sim.state.exchange();
    }
    return found && menders.length > 0 ? this.findFault() : found;
  }

  /** Records the state that `findFault` last passed. One that is `restored` was counted before. */
  accept(restored = false): void {
    const sim = this.#sim;
    sim.lowest = Object.fromEntries(this.#watched.map(({ primitive }, k) => [primitive, this.#lowest[k]]));
    this.#watched.forEach((slot, k) => {
      const name = slot.primitive, before = this.minima[name] ?? Infinity;
      this.minima[name] = Math.min(before, this.#lowest[k]);
      if (this.#lowest[k] > 0 || restored) return;
      if (sim.comm.rank === 0) sim.count(`steps with negative ${name}`);
      if (before <= 0) return;
      const when = `At t = ${Number(sim.time.toPrecision(6))}, step ${sim.step}`;
      const where = this.#locate([slot], (value) => value <= 0);
      sim.warn(`${when}: ${where}. The run goes on with negative ${name}; ${this.advice.whenNegative}`);
    });
  }

  /** Describes the first node, in the mesh's own order, with a primitive value that `isBad`. */
  #locate(slots: readonly Slot[], isBad: (value: number) => boolean): string | undefined {
    const { layout, state } = this.#sim, w = this.#w;
    const components = slots.flatMap((slot) => Array.from({ length: slot.components }, (_, c) => slot.offset + c));
    return firstPlace(this.#sim, (node) => {
      layout.toPrimitive(state.data, node * state.stride, w);
      const c = components.find((c) => isBad(w[c]));
      return c === undefined ? undefined : `${layout.componentNames[c]} = ${Number(w[c].toPrecision(4))}`;
    });
  }
}
