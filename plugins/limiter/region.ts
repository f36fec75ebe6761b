import { type EdgeGraph, type Field, IndexSet, type Simulation } from "../../toolkit.ts";

/** The part of the mesh on which the first-order scheme runs. It does not depend on how the mesh is split. */
export class Region {
  /** The nodes that the scheme advances, ghosts too. */
  readonly inside: IndexSet;
  /** Those, followed by their other neighbours, which keep their old state. */
  readonly nodes: IndexSet;
  /** The edges with an end inside. */
  readonly edges: IndexSet;
  /** Each node's weight, ghosts too. */
  readonly weights: Float64Array;
  /** Whether the elements have nodes whose weight is zero or negative. */
  readonly hasWeightless: boolean;
  readonly graph: EdgeGraph;
  readonly #sim: Simulation;
  readonly #marks: Field;

  /** Every rank must call it. */
  constructor(sim: Simulation, graph: EdgeGraph) {
    const weights = sim.field(1);
    weights.data.set(sim.operators.weights);
    weights.exchange();
    this.#sim = sim;
    this.graph = graph;
    this.hasWeightless = sim.space.element.weights.some((weight) => weight <= 0);
    this.weights = weights.data;
    this.inside = new IndexSet(sim.space.total);
    this.nodes = new IndexSet(sim.space.total);
    this.edges = new IndexSet(graph.ends.length / 2);
    this.#marks = sim.field(1);
  }

  /** Becomes some owned nodes and their neighbours. Every rank must call it. */
  surround(seeds: IndexSet): void {
    const { inside, nodes, edges, graph } = this, { start, neighbours } = graph.around;
    for (const set of [inside, nodes, edges]) set.clear();
    inside.addAll(seeds);
    this.#share();
    this.#grow(false);
    // All edges of a node without weight are cut together, so it must be inside if any neighbour is.
    if (this.hasWeightless) this.#grow(true);
    nodes.addAll(inside);
    for (let n = 0; n < inside.size; n++) {
      const node = inside.members[n];
      for (let k = start[node]; k < start[node + 1]; k++) {
        if (edges.add(neighbours[k])) nodes.add(graph.across(neighbours[k], node));
      }
    }
  }

  #grow(onlyWeightless: boolean): void {
    const { inside, weights, graph } = this, { start, neighbours } = graph.around;
    for (let n = 0, count = inside.size; n < count; n++) {
      const node = inside.members[n];
      for (let k = start[node]; k < start[node + 1]; k++) {
        const other = graph.across(neighbours[k], node);
        if (!onlyWeightless || weights[other] <= 0) inside.add(other);
      }
    }
    this.#share();
  }

  /** Adds the ghosts that their owners have inside. */
  #share(): void {
    const { inside } = this, { owned, total } = this.#sim.space, marks = this.#marks.data;
    if (this.#sim.comm.size === 1) return;
    for (let n = 0; n < inside.size; n++) marks[inside.members[n]] = 1;
    this.#marks.exchange();
    for (let node = owned; node < total; node++) if (marks[node]) inside.add(node);
    for (let n = 0; n < inside.size; n++) marks[inside.members[n]] = 0;
  }
}
