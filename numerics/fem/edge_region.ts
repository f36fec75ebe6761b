import { boundLoop } from "../kernels/bound_loop.ts";
import { Field } from "../linalg/field.ts";
import { addTo, empty, type IndexSet } from "../support/index_set.ts";
import type { EdgeGraph } from "./edge_graph.ts";
import type { Operators } from "./operators.ts";

type Sets = Record<"inside" | "nodes" | "edges" | "start" | "around" | "patches" | "isLight", Int32Array>;

function addNeighbours({ inside, start, patches }: Sets): void {
  const count = inside[0];
  for (let n = 1; n <= count; n++) {
    const node = inside[n], end = start[node + 1];
    for (let k = start[node]; k < end; k++) addTo(inside, patches[k + node + 1]);
  }
}

function addLight({ inside, start, patches, isLight }: Sets): void {
  const count = inside[0];
  for (let n = 1; n <= count; n++) {
    const node = inside[n], end = start[node + 1];
    for (let k = start[node]; k < end; k++) {
      if (isLight[patches[k + node + 1]]) addTo(inside, patches[k + node + 1]);
    }
  }
}

function findEdges({ inside, nodes, edges, start, around, patches }: Sets): void {
  empty(nodes);
  empty(edges);
  for (let n = 1; n <= inside[0]; n++) addTo(nodes, inside[n]);
  for (let n = 1; n <= inside[0]; n++) {
    const node = inside[n], end = start[node + 1];
    for (let k = start[node]; k < end; k++) {
      addTo(edges, around[k]);
      addTo(nodes, patches[k + node + 1]);
    }
  }
}

/** A part of an edge graph, round some nodes. It does not depend on how the mesh is split. */
export class EdgeRegion {
  /** Those nodes and their neighbours, ghosts too. */
  readonly inside: IndexSet;
  /** The nodes inside, followed by their other neighbours. */
  readonly nodes: IndexSet;
  /** The edges with an end inside. */
  readonly edges: IndexSet;
  /** Each node's weight, ghosts too. */
  readonly weights: Float64Array;
  /** Whether the mesh has light nodes. */
  readonly hasLight: boolean;
  /** The whole. */
  readonly graph: EdgeGraph;
  readonly #operators: Operators;
  readonly #marks: Field;
  readonly #growths: (() => void)[];
  readonly #findEdges: () => void;

  /** Every rank must call it. */
  constructor(operators: Operators, graph: EdgeGraph) {
    const { nodes, nodes: { heap }, space: { total } } = operators, weights = new Field(nodes, 1);
    weights.data.set(operators.weights);
    weights.exchange();
    this.#operators = operators;
    this.graph = graph;
    this.hasLight = graph.loans.length > 0;
    this.weights = weights.data;
    [this.inside, this.nodes, this.edges] = [total, total, graph.ends.length / 2].map((capacity) =>
      operators.nodes.indexSet(capacity)
    );
    this.#marks = new Field(nodes, 1);
    const given = {
      ...{ inside: this.inside.data, nodes: this.nodes.data, edges: this.edges.data, isLight: graph.isLight },
      ...{ start: graph.around.start, around: graph.around.neighbours, patches: graph.patches.neighbours },
    };
    // All edges of a light node are cut together, so it must be inside if any neighbour is.
    this.#growths = [addNeighbours, ...this.hasLight ? [addLight] : []]
      .map((loop) => boundLoop<typeof given>(heap, loop, given, () => [addTo]));
    this.#findEdges = boundLoop(heap, findEdges, given, () => [addTo, empty]);
  }

  /** Becomes the region round some owned nodes. Every rank must call it. */
  surround(seeds: IndexSet): void {
    this.inside.clear();
    this.inside.addAll(seeds);
    this.#share();
    for (const grow of this.#growths) {
      grow();
      this.#share();
    }
    this.#findEdges();
  }

  /** Adds the ghosts that their owners have inside. */
  #share(): void {
    const { inside } = this, { owned, total, comm } = this.#operators.nodes, marks = this.#marks.data;
    if (comm.size === 1) return;
    const { members } = inside;
    for (let n = inside.size - 1; n >= 0; n--) marks[members[n]] = 1;
    this.#marks.exchange();
    for (let node = owned; node < total; node++) if (marks[node]) inside.add(node);
    for (let n = inside.size - 1; n >= 0; n--) marks[members[n]] = 0;
  }
}
