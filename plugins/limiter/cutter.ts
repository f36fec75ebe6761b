import { type EdgeTransfers, type Field, IndexSet, type Simulation } from "../../toolkit.ts";
import type { LocalBounds } from "./bounds.ts";
import type { Region } from "./region.ts";

/** A node's first cuts are aimed. The next ones take the same share from all its edges, and the last takes all. */
const AIMED_CUTS = 3;
const EVEN_CUTS = 2;
/** An aimed cut makes up this many times what is lacking, since its neighbours' cuts will take some away again. */
const OVERSHOOT = 1.1;
/** Marks a node whose cut is aimed, in place of its even share. */
const AIMED = -1;

/**
 * Moves the transfers on edges from their high-order values towards their first-order ones. With g_ij the difference,
 * a node whose edges are all cut fully is at its anchor, the first-order result:
 *   w_i anchor_i = w_i U_i + sum_j g_ij.
 * What one end of an edge gains, the other loses, so any cut conserves.
 */
export class Cutter {
  readonly #sim: Simulation;
  readonly #bounds: LocalBounds;
  readonly #region: Region;
  readonly #highOrder: EdgeTransfers;
  /** The first-order transfers, in the order of the region's edges. */
  readonly #firstOrder: Float64Array;
  /** The share that each node cuts from all its edges, or `AIMED`. */
  readonly #shares: Field;
  /** For an aimed cut, the vector a that gives each edge the share a.g_ij, between 0 and 1. */
  readonly #aims: Field;
  readonly #timesCut: Uint8Array;
  readonly #edges: IndexSet;
  readonly #helps: number[] = [];

  constructor(
    sim: Simulation,
    bounds: LocalBounds,
    region: Region,
    highOrder: EdgeTransfers,
    firstOrder: Float64Array,
  ) {
    this.#sim = sim;
    this.#bounds = bounds;
    this.#region = region;
    this.#highOrder = highOrder;
    this.#firstOrder = firstOrder;
    this.#shares = sim.field(1);
    this.#aims = sim.field();
    this.#timesCut = new Uint8Array(sim.space.total);
    this.#edges = new IndexSet(region.graph.ends.length / 2);
  }

  /** Starts on a new region, whose anchors are in `sim.state`. */
  begin(): void {
    const { members, size } = this.#region.inside;
    for (let n = 0; n < size; n++) this.#timesCut[members[n]] = 0;
  }

  /** Whether a node has been cut down to its anchor. */
  isSpent(node: number): boolean {
    return this.#timesCut[node] > AIMED_CUTS + EVEN_CUTS;
  }

  /**
   * Cuts at some owned nodes of the region, which are then cleared, and adds the owned nodes of `u` that this has moved
   * to `moved`. All cuts are chosen before any is made, so the order of the nodes does not matter. Every rank must call it.
   */
  cut(nodes: IndexSet, u: Float64Array, moved: IndexSet): void {
    const { state: { data: anchors, stride } } = this.#sim, shares = this.#shares.data;
    this.#highOrder.require(nodes);
    for (let n = 0; n < nodes.size; n++) {
      const node = nodes.members[n], at = node * stride, times = this.#timesCut[node]++;
      if (times < AIMED_CUTS && this.#aim(node, u)) shares[node] = AIMED;
      else shares[node] = this.isSpent(node) ? 1 : 1 - this.#bounds.reach(node, anchors, at, u, at);
    }
    this.#aims.exchange();
    this.#addGhosts(nodes);
    if (this.#region.hasWeightless) this.#cutWeightless(nodes);
    this.#apply(nodes, u, moved);
    for (let n = 0; n < nodes.size; n++) shares[nodes.members[n]] = 0;
    nodes.clear();
  }

  /**
   * Finds the least cut, in the sum of squared shares, that mends the node to first order: each edge's share is in
   * proportion to how much it helps. Returns false if there is none.
   */
  #aim(node: number, u: Float64Array): boolean {
    const { weights, graph: { around: { start, neighbours } } } = this.#region, { data: aims, stride } = this.#aims;
    const at = node * stride, helps = this.#helps;
    if (weights[node] <= 0) return false;
    let lacking = OVERSHOOT * weights[node] * this.#bounds.shortfall(node, u, at, aims, at);
    helps.length = 0;
    for (let k = start[node]; k < start[node + 1]; k++) helps.push(Math.max(0, this.#aimedShare(node, neighbours[k])));
    // Edges that would need a share above 1 give all that they have, and the others make up the rest.
    for (let factor = 0, isCapped = true; isCapped;) {
      let squares = 0;
      for (let k = 0; k < helps.length; k++) squares += helps[k] * helps[k];
      if (!(squares > 0 && lacking > 0)) return false;
      [factor, isCapped] = [lacking / squares, false];
      for (let k = 0; k < helps.length; k++) {
        if (factor * helps[k] <= 1) continue;
        lacking -= helps[k];
        [helps[k], isCapped] = [0, true];
      }
      for (let c = 0; !isCapped && c < stride; c++) aims[at + c] *= factor;
    }
    return true;
  }

  /** a.g_ij, for one of a node's edges. */
  #aimedShare(node: number, edge: number): number {
    const { data: aims, stride } = this.#aims, high = this.#highOrder.data, low = this.#firstOrder;
    const to = this.#highOrder.rowOf(edge), from = this.#region.edges.positionOf(edge) * stride;
    let sum = 0;
    for (let c = 0; c < stride; c++) sum += aims[node * stride + c] * (low[from + c] - high[to + c]);
    return this.#region.graph.ends[2 * edge] === node ? sum : -sum;
  }

  /** The share of an edge that one of its ends asks to cut. */
  #asked(node: number, edge: number): number {
    const share = this.#shares.data[node];
    return share === AIMED ? Math.max(0, Math.min(1, this.#aimedShare(node, edge))) : share;
  }

  #addGhosts(nodes: IndexSet): void {
    const { owned, total } = this.#sim.space, shares = this.#shares.data;
    this.#shares.exchange();
    for (let node = owned; node < total; node++) if (shares[node] !== 0) nodes.add(node);
    this.#highOrder.require(nodes);
  }

  /** A node without weight cannot make up for one edge that is cut more than the others, so all take the deepest cut. */
  #cutWeightless(nodes: IndexSet): void {
    const { weights, graph } = this.#region, { start, neighbours } = graph.around, shares = this.#shares.data;
    for (let n = 0, count = nodes.size; n < count; n++) {
      const node = nodes.members[n];
      for (let k = start[node]; k < start[node + 1]; k++) {
        const other = graph.across(neighbours[k], node);
        if (weights[other] > 0 || other >= this.#sim.space.owned) continue;
        shares[other] = Math.max(shares[other], this.#asked(node, neighbours[k]));
        if (shares[other] > 0) nodes.add(other);
      }
    }
    this.#addGhosts(nodes);
  }

  /** An even cut takes its node straight towards the anchor. Whatever more an edge is cut, its ends then receive. */
  #apply(nodes: IndexSet, u: Float64Array, moved: IndexSet): void {
    const { state: { data: anchors, stride }, space: { owned } } = this.#sim, shares = this.#shares.data;
    const { weights, graph: { around: { start, neighbours }, ends } } = this.#region, edges = this.#edges;
    const high = this.#highOrder.data, low = this.#firstOrder;
    for (let n = 0; n < nodes.size; n++) {
      const node = nodes.members[n], kept = 1 - shares[node];
      for (let k = start[node]; k < start[node + 1]; k++) edges.add(neighbours[k]);
      if (node < owned) moved.add(node);
      if (shares[node] === AIMED) continue;
      for (let at = node * stride; at < (node + 1) * stride; at++) u[at] = anchors[at] + kept * (u[at] - anchors[at]);
    }
    for (let n = 0; n < edges.size; n++) {
      const edge = edges.members[n], i = ends[2 * edge], j = ends[2 * edge + 1];
      const share = Math.max(this.#asked(i, edge), this.#asked(j, edge));
      if (share === 0) continue;
      const toFirst = weights[i] > 0 ? (share - Math.max(0, shares[i])) / weights[i] : 0;
      const toSecond = weights[j] > 0 ? (share - Math.max(0, shares[j])) / weights[j] : 0;
      const to = this.#highOrder.rowOf(edge), from = this.#region.edges.positionOf(edge) * stride;
      for (let c = 0; c < stride; c++) {
        const difference = low[from + c] - high[to + c];
        high[to + c] = share < 1 ? high[to + c] + share * difference : low[from + c];
        u[i * stride + c] += toFirst * difference;
        u[j * stride + c] -= toSecond * difference;
      }
      moved.add(i);
      if (j < owned) moved.add(j);
    }
    edges.clear();
  }
}
