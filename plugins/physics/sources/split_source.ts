import { type Field, firstPlace, reduceNumber, type Simulation } from "../../../toolkit.ts";
import type { SplitTerm } from "../splitting.ts";
import type { NodeRates } from "./node_rates.ts";
import { stiffnessTest } from "./stiffness.ts";
import { SubCycler } from "./sub_cycles.ts";

/** A source that is split off, for good, once it has been stiff. Each node then takes its own sub-steps. */
export class SplitSource implements SplitTerm {
  readonly memory: { isSplit: boolean; hasWarned: boolean };
  readonly #sim: Simulation;
  readonly #rates: NodeRates;
  readonly #isStiff: (dt: number) => boolean;
  readonly #cycler: SubCycler;
  #steady?: Field;

  constructor(sim: Simulation, rates: NodeRates, isSplit: boolean) {
    this.memory = { isSplit, hasWarned: false };
    this.#sim = sim;
    this.#rates = rates;
    this.#isStiff = stiffnessTest(sim, rates);
    this.#cycler = new SubCycler(sim, rates);
  }

  /** Its rates at any equilibrium, ghosts too. */
  get steady(): Field | undefined {
    const sim = this.#sim, { view, write } = this.#rates;
    if (this.#steady || !sim.equilibrium) return this.#steady;
    const { data, stride } = this.#steady = sim.field();
    view.walk("rates", sim.space.total, 0, (node) => write(data, node * stride), sim.equilibrium.state);
    return this.#steady;
  }

  choose(dt: number): number | undefined {
    this.memory.isSplit ||= this.#isStiff(dt);
    return this.memory.isSplit ? Infinity : undefined;
  }

  advance(from: number, span: number): void {
    if (span === 0) return;
    const sim = this.#sim, { steady, memory } = this, { stride, width } = sim.state, stopped = new Set<number>();
    for (let node = 0; node < sim.space.owned; node++) {
      const own = steady?.data.subarray(node * stride, node * stride + width);
      if (!this.#cycler.advance(node, from, span, own)) stopped.add(node);
    }
    sim.state.exchange();
    if (stopped.size > 0) sim.count("source: nodes whose sub-steps stopped short", stopped.size);
    if (memory.hasWarned || reduceNumber(sim.comm, stopped.size, "sum") === 0) return;
    const place = firstPlace(sim, (node) => stopped.has(node) ? "a source could not be followed" : undefined);
    memory.hasWarned = true;
    sim.warn(
      `Near t = ${
        Number(from.toPrecision(6))
      }, ${place}, and was left out for the rest of that step. It takes all that the ` +
        "gas has. Let it fall to zero at a floor.",
    );
  }
}
