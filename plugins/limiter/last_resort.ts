import { type Field, firstPlace, reduceNumber, type Simulation } from "../../toolkit.ts";
import type { Quantities } from "../equations/quantities.ts";
import type { CleaningCheck } from "./cleaning_check.ts";
import { Mixer } from "./mixing.ts";

/** Mixing spreads one node further with each sweep. A step that needs more is better retried. */
const MOST_SWEEPS = 30;
/** The run warns when mixing has moved this share of any conserved total. */
const NOTICEABLE = 1e-4;
const MOVED = "limiter: share of a total moved as a last resort";
/** The count of the nodes that the limiter has had to mend, in any way. */
export const MIXED = "limiter: nodes mixed";

/**
 * The first-order scheme answers for the flux alone. A source, a boundary condition or a plugin that acts after it can
 * still leave a node inadmissible. Unless the cleaning is to blame, such a node mixes with its neighbours.
 */
export class LastResort {
  readonly #sim: Simulation;
  readonly #quantities: Quantities;
  readonly #values: Field;
  readonly #cleaning?: CleaningCheck;
  #mixer?: Mixer;

  constructor(sim: Simulation, quantities: Quantities, cleaning?: CleaningCheck) {
    this.#sim = sim;
    this.#cleaning = cleaning;
    this.#quantities = quantities;
    this.#values = sim.field(quantities.list.length);
  }

  /** Every rank must call it. */
  mend(): void {
    const sim = this.#sim, countAll = (nodes: readonly number[]): number => reduceNumber(sim.comm, nodes.length, "sum");
    const found = this.#findBad();
    let bad = found.filter((node) => !this.#cleaning?.mend(node));
    if (found.length > 0) sim.count(MIXED, found.length);
    if (found.length > bad.length) sim.count("limiter: nodes whose cleaning was taken back", found.length - bad.length);
    sim.state.exchange();
    if (countAll(bad) === 0) return;
    const wasBad = new Set(bad), place = firstPlace(sim, (node) => wasBad.has(node) ? "most lately" : undefined);
    using before = sim.borrow();
    const mixer = this.#mixer ??= new Mixer(sim, this.#quantities);
    before.copy(sim.state);
    sim.count(`${MIXED} as a last resort`, bad.length);
    for (let sweep = 0; sweep < MOST_SWEEPS && countAll(bad) > 0; sweep++) bad = mixer.sweep(bad);
    const moved = this.#shareMoved(before);
    if (countAll(bad) > 0 || sim.comm.rank > 0) return;
    const total = sim.count(MOVED, moved);
    if (total - moved >= NOTICEABLE || total < NOTICEABLE) return;
    sim.warn(
      `By t = ${Number((sim.time + sim.dt).toPrecision(6))}, mixing neighbours to keep them positive has moved over ` +
        `${
          100 * NOTICEABLE
        }% of a conserved total, ${place}. A source or a boundary condition takes more than the gas ` +
        "has there. Check it, or use more nodes or a smaller --cfl.",
    );
  }

  #findBad(): number[] {
    const { state, space: { owned } } = this.#sim, { data, stride } = this.#values, bad = new Set<number>();
    this.#quantities.measure(state, this.#values, 0, owned);
    this.#quantities.list.forEach(({ isPositive }, k) => {
      for (let node = 0; isPositive && node < owned; node++) if (data[node * stride + k] <= 0) bad.add(node);
    });
    return [...bad];
  }

  /** The largest share of its size by which a variable that must be positive has moved. */
  #shareMoved({ data: before }: Field): number {
    const { state: { data: u, stride }, operators: { subMesh: { mass } }, comm } = this.#sim;
    const shares = this.#quantities.list.filter(({ isPositive }) => isPositive).map(({ offset }) => {
      const sums = new Float64Array(2);
      for (let node = 0, at = offset; node < mass.length; node++, at += stride) {
        sums[0] += mass[node] * Math.abs(u[at] - before[at]) / 2;
        sums[1] += mass[node] * Math.abs(u[at]);
      }
      comm.reduce(sums, "sum");
      return sums[0] / sums[1];
    });
    return Math.max(...shares);
  }
}
