import {
  type EdgeFluxes,
  type Equilibrium,
  type Field,
  type Formula,
  formula,
  reduceNumber,
  type Simulation,
  transported,
} from "../../toolkit.ts";
import type { Quantities } from "../equations/quantities.ts";

/** Gas with less than this share of the equilibrium's density or temperature cannot bear that state's errors. */
const DEPLETED = 0.2;
const SOURCE_TOLERANCE = 1e-9;

/**
 * Takes an equilibrium out of the first-order scheme. That keeps it, but is not sure to keep a gas positive. The other way
 * is to diffuse the whole state, with the whole flux and sources of its vectors. The totals are conserved in both.
 */
export class Balance {
  /** What the scheme diffuses. */
  readonly diffused: Field;
  readonly #sim: Simulation;
  readonly #steady: Field;
  readonly #quantities: Quantities;
  readonly #takeOut: Formula;
  readonly #keepRest: Formula;
  /** The rate of the equilibrium's sources, in the components that may be taken whole. */
  readonly #sources: Field;
  #isWhole = false;

  /** Every rank must call it. */
  constructor(sim: Simulation, { state, flux, sources }: Equilibrium, quantities: Quantities) {
    const { operators, layout } = sim, diffused = this.diffused = sim.field(), rate = this.#sources = sim.field();
    const hasTotal = layout.slots.flatMap(({ total, components }) =>
      Array<boolean>(components).fill(total !== undefined)
    );
    const operands = {
      diffused,
      U: sim.state,
      U0: state,
      F: transported(sim),
      F0: flux,
      kept: flux.map(() => hasTotal),
    };
    this.#sim = sim;
    this.#steady = state;
    this.#quantities = quantities;
    this.#takeOut = formula(operators, "diffused = U - share * U0\n F = F - max(share, kept) * F0", operands);
    this.#keepRest = formula(operators, "diffused = 0\n F = (kept - 1) * F0", operands);
    operators.massSolver.solve(rate, sources, SOURCE_TOLERANCE);
    formula(operators, "rate = (1 - hasTotal) * rate", { rate, hasTotal })({}, 0, sim.space.total);
  }

  /** What the nodes lend one another is their departure from this. */
  get base(): Float64Array | undefined {
    return this.#isWhole ? undefined : this.#steady.data;
  }

  /** The rate of the sources that the step has left out, and this try needs. */
  get lacking(): Field | undefined {
    return this.#isWhole ? this.#sources : undefined;
  }

  /** Chooses the way for a try on some nodes. Every rank must call it. */
  begin(nodes: Int32Array, isFirst: boolean): void {
    this.#isWhole = !isFirst ||
      reduceNumber(this.#sim.comm, Number(nodes.some((node) => this.#isDepleted(node))), "max") > 0;
  }

  /** After the flux has been evaluated at those nodes. */
  takeOut(nodes: Int32Array): void {
    this.#takeOut({ share: !this.#isWhole }, nodes);
  }

  /** The high-order transfers lack all of the equilibrium's flux, so this takes the rest of it out of the scheme's. */
  finish(fluxes: EdgeFluxes, flux: readonly Field[], nodes: Int32Array): void {
    if (!this.#isWhole) return;
    using unused = this.#sim.borrow();
    this.#keepRest({}, nodes);
    fluxes.add(unused, flux, this.#sim.dt);
  }

  #isDepleted(node: number): boolean {
    const { data, stride } = this.#sim.previous, quantities = this.#quantities;
    const steady = quantities.of(this.#steady.data, node * stride).slice(), now = quantities.of(data, node * stride);
    return quantities.list.some(({ isPositive }, k) => isPositive && now[k] < DEPLETED * steady[k]);
  }
}
