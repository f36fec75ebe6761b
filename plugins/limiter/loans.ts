import type { EdgeRegion, Field, Simulation } from "../../toolkit.ts";
import { flowOf } from "../equations/flow.ts";
import type { Quantities } from "../equations/quantities.ts";
import { largestShare } from "./largest_share.ts";

const ROUND_OFF = 1e-12;
/** A debt paid down to a vacuum would leave waves too fast for any sub-step. So much of the least value nearby stays. */
const RESERVE = 0.1;

/**
 * The vertices of quadratic triangles and tetrahedra, and the edge nodes of cubic tetrahedra, have a weight w <= 0,
 * which cannot serve as a volume. On curved cells and in r-z it may be a little above zero, as may others by the axis.
 * For the first-order scheme such a node borrows volumes L_j of its neighbours' gas, and gives the same volumes of its
 * own back afterwards. Both moves are mixtures, and conserve.
 *
 * A negative weight is a debt. The share s of it that leaves a plausible state is paid from the loans:
 *   V = (sum L_j U_j + s w U) / (sum L_j + s w),   and afterwards U becomes (1 - s) U + s V.
 */
export class Loans {
  /** The volume of each owned node of the region while the loans are out. */
  readonly volumes: Field;
  readonly #sim: Simulation;
  readonly #region: EdgeRegion;
  readonly #quantities: Quantities;
  readonly #paid: Float64Array;
  readonly #borrowed: Float64Array;
  readonly #trial: Float64Array;
  #base?: Float64Array;

  constructor(sim: Simulation, region: EdgeRegion, quantities: Quantities) {
    this.#sim = sim;
    this.#region = region;
    this.#quantities = quantities;
    const { graph: { ends, loans, isLight }, weights } = region;
    const { data: volumes } = this.volumes = sim.field(1);
    volumes.set(weights);
    for (let edge = 0; edge < loans.length; edge++) {
      volumes[ends[2 * edge + isLight[ends[2 * edge]]]] -= loans[edge];
    }
    this.#paid = new Float64Array(loans.length > 0 ? sim.space.owned : 0);
    this.#borrowed = new Float64Array(sim.state.stride);
    this.#trial = new Float64Array(sim.state.stride);
  }

  /**
   * Fills the region's light nodes, and books that in the edges' `transfers`. The ghosts must be current. With
   * a `base`, only the departure from it is lent.
   */
  lend(transfers: Float64Array, base?: Float64Array): void {
    const { state: { data: u, stride }, space: { owned } } = this.#sim, { inside, weights, graph } = this.#region;
    if (graph.loans.length === 0) return;
    const borrowed = this.#borrowed, trial = this.#trial;
    this.#base = base;
    this.#book(transfers, true);
    for (let n = 0; n < inside.size; n++) {
      const node = inside.members[n], weight = weights[node], at = node * stride;
      if (node >= owned || !graph.isLight[node]) continue;
      const lent = this.#gather(node);
      const mix = (share: number): boolean => {
        for (let c = 0; c < stride; c++) {
          trial[c] = (borrowed[c] + share * weight * u[at + c]) / (lent + share * weight);
        }
        return share * weight >= 0 || this.#isPlausible(node, trial);
      };
      const share = mix(1) ? 1 : largestShare(mix);
      if (share < 1) mix(share);
      this.#paid[node] = share;
      this.volumes.data[node] = lent + share * weight;
      for (let c = 0; c < stride; c++) u[at + c] = trial[c];
    }
  }

  /** Gives the loans back. The ghosts must be current. */
  repay(transfers: Float64Array): void {
    const { state: { data: u, stride }, previous: { data: old }, space: { owned } } = this.#sim;
    const { inside, weights, graph } = this.#region, borrowed = this.#borrowed;
    if (graph.loans.length === 0) return;
    this.#book(transfers, false);
    for (let n = 0; n < inside.size; n++) {
      const node = inside.members[n], at = node * stride;
      if (node >= owned || graph.isLight[node]) continue;
      const lent = this.#gather(node);
      for (let c = 0; c < stride; c++) u[at + c] += (borrowed[c] - lent * u[at + c]) / weights[node];
    }
    for (let n = 0; n < inside.size; n++) {
      const node = inside.members[n], at = node * stride;
      if (node >= owned || weights[node] >= 0) continue;
      for (let c = 0; c < stride; c++) u[at + c] += (1 - this.#paid[node]) * (old[at + c] - u[at + c]);
    }
  }

  /** Whether a state keeps the reserve, and has each tracer within the range of the node and its neighbours. */
  #isPlausible(node: number, state: Float64Array): boolean {
    const { graph } = this.#region,
      { start, neighbours } = graph.around,
      { data: old, stride } = flowOf(this.#sim).values;
    const values = this.#quantities.of(state, 0);
    return this.#quantities.areAdmissible(values, 0) && this.#quantities.list.every(({ isTracer, isPositive }, k) => {
      if (!isTracer && !isPositive) return true;
      let least = old[node * stride + k], most = least;
      for (let n = start[node]; n < start[node + 1]; n++) {
        const value = old[graph.across(neighbours[n], node) * stride + k];
        [least, most] = [Math.min(least, value), Math.max(most, value)];
      }
      if (!isTracer) return values[k] >= RESERVE * least;
      const margin = ROUND_OFF * Math.max(most, -least);
      return values[k] >= least - margin && values[k] <= most + margin;
    });
  }

  /** Sums L_j U_j over a node's neighbours into `borrowed`, each moved to the node's base, and returns the sum of the L_j. */
  #gather(node: number): number {
    const { data: u, stride } = this.#sim.state,
      { graph } = this.#region,
      { around: { start, neighbours }, loans } = graph;
    const sum = this.#borrowed, base = this.#base, at = node * stride;
    let lent = 0;
    for (let c = 0; c < stride; c++) sum[c] = 0;
    for (let k = start[node]; k < start[node + 1]; k++) {
      const edge = neighbours[k], from = graph.across(edge, node) * stride;
      lent += loans[edge];
      for (let c = 0; c < stride; c++) sum[c] += loans[edge] * u[from + c];
      for (let c = 0; base && c < stride; c++) sum[c] += loans[edge] * (base[at + c] - base[from + c]);
    }
    return lent;
  }

  /** Books each loan of a node inside, as it goes out with the lender's state or comes back with the borrower's. */
  #book(transfers: Float64Array, goesOut: boolean): void {
    const { data: u, stride } = this.#sim.state, { edges, graph: { ends, loans, isLight } } = this.#region;
    for (let n = 0; n < edges.size; n++) {
      const edge = edges.members[n], loan = loans[edge];
      if (loan === 0) continue;
      const firstReceives = isLight[ends[2 * edge]] > 0 === goesOut;
      const from = ends[2 * edge + Number(firstReceives)] * stride, amount = firstReceives ? loan : -loan;
      for (let c = 0; c < stride; c++) transfers[n * stride + c] += amount * u[from + c];
      for (let c = 0; this.#base && c < stride; c++) transfers[n * stride + c] -= amount * this.#base[from + c];
    }
  }
}
