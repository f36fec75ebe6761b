import type { Field, Pattern, Simulation } from "../../toolkit.ts";
import type { Quantities } from "../equations/quantities.ts";
import { largestShare } from "./largest_share.ts";

// A node goes at most this share of the way to its neighbours, so that two nodes cannot just swap.
const REACH = 2 / 3;
// It aims this share of the way from the least mixing that would mend it to full mixing.
const MARGIN = 0.1;

/** The sub-mesh's edges, unless they leave a node with mass cut off from all others, as on cubic tetrahedra or the axis. */
function mixingPattern({ operators, space: { isAxisymmetric, element: { weights, subCells } } }: Simulation): Pattern {
  if (isAxisymmetric) return operators.mass.pattern;
  const hasHeavyNeighbour = (a: number): boolean =>
    subCells.some((corners) => corners.includes(a) && corners.some((b) => b !== a && weights[b] > 0));
  return weights.every((_, a) => hasHeavyNeighbour(a)) ? operators.subMesh.pattern : operators.mass.pattern;
}

/**
 * Mends bad nodes by trading state with their neighbours. What one node gains, weighted by its lumped mass, the other
 * loses, so every integral is kept. A node whose mass is zero or negative follows its neighbours with mass, and they
 * make up the difference.
 */
export class Mixer {
  readonly #sim: Simulation;
  readonly #quantities: Quantities;
  readonly #pattern: Pattern;
  readonly #mass: Float64Array;
  /** One over the number of neighbours with mass. */
  readonly #share: Float64Array;
  /** From 0 to 1: how much each node asks to be mixed. */
  readonly #demand: Field;
  /** The owned nodes that have a ghost as a neighbour. */
  readonly #border: number[] = [];
  readonly #isListed: Uint8Array;
  readonly #trial: Float64Array;

  constructor(sim: Simulation, quantities: Quantities) {
    this.#sim = sim;
    this.#quantities = quantities;
    const { start, columns, rows } = this.#pattern = mixingPattern(sim);
    const mass = sim.field(1), share = sim.field(1);
    mass.data.set(sim.operators.weights);
    mass.exchange();
    for (let node = 0; node < rows; node++) {
      let heavy = 0, highest = 0;
      for (let k = start[node]; k < start[node + 1]; k++) {
        if (columns[k] !== node && mass.data[columns[k]] > 0) heavy++;
        highest = Math.max(highest, columns[k]);
      }
      share.data[node] = 1 / Math.max(1, heavy);
      if (highest >= rows) this.#border.push(node);
    }
    share.exchange();
    [this.#mass, this.#share, this.#demand] = [mass.data, share.data, sim.field(1)];
    this.#isListed = new Uint8Array(rows);
    this.#trial = new Float64Array(sim.state.stride);
  }

  /** Mixes once round the `bad` nodes, and returns the nodes that are bad afterwards. Every rank must call it. */
  sweep(bad: readonly number[]): number[] {
    const { state } = this.#sim, { data: u, stride } = state, demand = this.#demand.data;
    for (const node of bad) demand[node] = this.#demandOf(node);
    this.#demand.exchange();
    // All changes are found before any is made, so the order of the nodes, and so the partition, does not matter.
    using work = this.#sim.borrow();
    const touched = this.#neighbourhood(bad), mixed = work.data;
    for (const node of touched) this.#mix(node, demand[node], true, mixed, node * stride);
    for (const node of touched) for (let at = node * stride; at < (node + 1) * stride; at++) u[at] = mixed[at];
    for (const node of bad) demand[node] = 0;
    state.exchange();
    return touched.filter((node) => !this.#quantities.isAdmissible(u, node * stride));
  }

  #demandOf(node: number): number {
    const spared = largestShare((share) => {
      this.#mix(node, 1 - share, false, this.#trial, 0);
      return this.#quantities.isAdmissible(this.#trial, 0);
    });
    return 1 - (1 - MARGIN) * spared;
  }

  /** Writes the node's mixed state to `out[at]`. With `mutual`, it also serves its neighbours' demands. */
  #mix(node: number, own: number, mutual: boolean, out: Float64Array, at: number): void {
    const { data: u, stride } = this.#sim.state, { start, columns } = this.#pattern;
    const mass = this.#mass, share = this.#share, from = node * stride;
    for (let c = 0; c < stride; c++) out[at + c] = u[from + c];
    for (let k = start[node]; k < start[node + 1]; k++) {
      const other = columns[k], theirs = mutual ? this.#demand.data[other] : 0;
      const theirShare = share[other] * mass[other] / mass[node];
      let rate: number;
      if (mass[node] <= 0) rate = mass[other] > 0 ? own * share[node] : 0;
      else if (mass[other] <= 0) rate = theirs * theirShare;
      else rate = Math.max(own, theirs) * Math.min(share[node], theirShare);
      if (rate === 0) continue;
      for (let c = 0; c < stride; c++) out[at + c] += REACH * rate * (u[other * stride + c] - u[from + c]);
    }
  }

  /** The owned nodes that have a demanding node among their neighbours. */
  #neighbourhood(bad: readonly number[]): number[] {
    const { start, columns, rows } = this.#pattern, isListed = this.#isListed, nodes: number[] = [];
    const list = (node: number): void => {
      if (node < rows && !isListed[node]) nodes.push(node);
      if (node < rows) isListed[node] = 1;
    };
    for (const node of bad) for (let k = start[node]; k < start[node + 1]; k++) list(columns[k]);
    for (const node of this.#border) {
      for (let k = start[node]; k < start[node + 1]; k++) if (this.#demand.data[columns[k]] > 0) list(node);
    }
    for (const node of nodes) isListed[node] = 0;
    return nodes;
  }
}
