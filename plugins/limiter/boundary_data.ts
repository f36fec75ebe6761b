import { boundaryNodes, type IndexSet, type Simulation } from "../../toolkit.ts";
import type { Quantities } from "../equations/quantities.ts";

/**
 * Lets the limiter see what the boundary conditions will make of a state. A node that they are about to overwrite must
 * not be judged by the value that it has until then.
 */
export class BoundaryData {
  /** The boundary's nodes, ghosts too. */
  readonly nodes: Int32Array;
  readonly #sim: Simulation;
  /** What `constrain` has changed at each of them. */
  readonly #changes: Float64Array;
  readonly #trial: Float64Array;

  /** Every rank must call it. */
  constructor(sim: Simulation) {
    this.#sim = sim;
    this.nodes = boundaryNodes(sim.operators);
    this.#changes = new Float64Array(this.nodes.length * sim.state.stride);
    this.#trial = new Float64Array(sim.state.stride);
  }

  /** Imposes the conditions on the boundary's own nodes, and keeps what that changes. Every rank must call it. */
  constrain(time: number): void {
    const { data: u, stride } = this.#sim.state, { nodes } = this, changes = this.#changes;
    const visit = (act: (k: number, at: number) => void): void => {
      for (let n = 0; n < nodes.length; n++) {
        for (let c = 0; c < stride; c++) act(n * stride + c, nodes[n] * stride + c);
      }
    };
    visit((k, at) => changes[k] = -u[at]);
    this.#sim.imposeBoundaries(time);
    visit((k, at) => changes[k] += u[at]);
  }

  /**
   * Undoes `constrain` where that is safe, so that the conditions can project the change onto the nodes inside, as they
   * do in a step without limiting.
   */
  release(limited: IndexSet, quantities: Quantities): void {
    const { state: { data: u, stride }, space: { owned } } = this.#sim, trial = this.#trial;
    this.nodes.forEach((node, n) => {
      if (node >= owned || limited.has(node)) return;
      for (let c = 0; c < stride; c++) trial[c] = u[node * stride + c] - this.#changes[n * stride + c];
      if (quantities.isAdmissible(trial, 0)) { for (let c = 0; c < stride; c++) u[node * stride + c] = trial[c]; }
    });
  }
}
