import { reduceNumber, type Simulation } from "../../toolkit.ts";
import type { Slide } from "./condition.ts";

/** Notices when something has changed a wall's vectors after the conditions had their turn. */
export class LeakWatch {
  readonly #sim: Simulation;
  readonly #places: Int32Array;
  readonly #values: Float64Array;

  constructor(sim: Simulation, slides: readonly Slide[]) {
    const places = slides.flatMap(({ node, offset, directions }) =>
      directions[0].map((_, k) => node * sim.state.stride + offset + k)
    );
    this.#sim = sim;
    this.#places = Int32Array.from(places);
    this.#values = new Float64Array(places.length);
  }

  /** Takes note of the vectors as they are. */
  remember(): void {
    const { data } = this.#sim.state;
    for (let k = 0; k < this.#places.length; k++) this.#values[k] = data[this.#places[k]];
  }

  /** Whether any differs now. Every rank must call it. */
  changed(): boolean {
    const { state: { data }, comm } = this.#sim;
    return reduceNumber(comm, Number(this.#places.some((at, k) => data[at] !== this.#values[k])), "max") > 0;
  }
}
