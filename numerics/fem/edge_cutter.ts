import { boundLoop } from "../kernels/bound_loop.ts";
import { Field } from "../linalg/field.ts";
import { addTo, empty, type IndexSet, positionIn } from "../support/index_set.ts";
import type { EdgeRegion } from "./edge_region.ts";
import type { EdgeTransfers } from "./edge_transfers.ts";
import type { Operators } from "./operators.ts";

/** In place of a node's even share: its cut is aimed. */
const AIMED = -1;

interface Given extends
  Record<"stride" | "owned" | "aimed", number>,
  Record<
    "nodes" | "moved" | "cutEdges" | "highEdges" | "lowEdges" | "start" | "around" | "ends" | "isLight",
    Int32Array
  >,
  Record<"u" | "anchors" | "high" | "low" | "weights" | "shares" | "aims" | "helps", Float64Array> {}

/** a.g for a node's aim at `aims[at]`, and an edge's rows. */
function along(
  aims: Float64Array,
  at: number,
  low: Float64Array,
  from: number,
  high: Float64Array,
  to: number,
  stride: number,
): number {
  let sum = 0;
  for (let c = 0; c < stride; c++) sum += aims[at + c] * (low[from + c] - high[to + c]);
  return sum;
}

/** The least cut, in the sum of squared shares, that makes a lack up: each edge's share is in proportion to its help. */
function aim(
  { stride, aimed, nodes, start, around, ends, highEdges, lowEdges, high, low, shares, aims, helps }: Given,
): void {
  for (let n = 1; n <= nodes[0]; n++) {
    const node = nodes[n], first = start[node], count = start[node + 1] - first;
    let lacking = shares[node], isCapped = Number(lacking > 0);
    shares[node] = 0;
    for (let k = 0; isCapped && k < count; k++) {
      const edge = around[first + k],
        from = positionIn(lowEdges, edge) * stride,
        to = positionIn(highEdges, edge) * stride;
      const help = along(aims, node * stride, low, from, high, to, stride) * (2 * Number(ends[2 * edge] === node) - 1);
      helps[k] = 0.5 * (help + Math.abs(help));
    }
    // Edges that would need a share above 1 give all that they have, and the others make up the rest.
    while (isCapped) {
      let squares = 0;
      for (let k = 0; k < count; k++) squares += helps[k] * helps[k];
      if (!(squares > 0 && lacking > 0)) break;
      const factor = lacking / squares;
      isCapped = 0;
      for (let k = 0; k < count; k++) {
        if (factor * helps[k] > 1) lacking -= helps[k], helps[k] = 0, isCapped = 1;
      }
      if (isCapped) continue;
      for (let c = 0; c < stride; c++) aims[node * stride + c] *= factor;
      shares[node] = aimed;
    }
  }
}

/** A light node cannot make up for one edge that is cut more than the others, so all take the deepest cut. */
function cutLight(
  { stride, owned, aimed, nodes, start, around, ends, highEdges, lowEdges, high, low, isLight, shares, aims }: Given,
): void {
  const count = nodes[0];
  for (let n = 1; n <= count; n++) {
    const node = nodes[n];
    for (let k = start[node]; k < start[node + 1]; k++) {
      const edge = around[k], other = ends[2 * edge] + ends[2 * edge + 1] - node;
      if (!isLight[other] || other >= owned) continue;
      let share = shares[node];
      if (share === aimed) {
        share = along(
          aims,
          node * stride,
          low,
          positionIn(lowEdges, edge) * stride,
          high,
          positionIn(highEdges, edge) * stride,
          stride,
        );
        share = Math.min(1, ends[2 * edge] === node ? share : -share);
      }
      if (share > shares[other]) shares[other] = share, addTo(nodes, other);
    }
  }
}

/** An even cut takes its node straight towards the anchor. Whatever more an edge is cut, its ends then receive. */
function apply(
  {
    stride,
    owned,
    aimed,
    nodes,
    moved,
    cutEdges,
    start,
    around,
    ends,
    highEdges,
    lowEdges,
    u,
    anchors,
    high,
    low,
    weights,
    isLight,
    shares,
    aims,
  }: Given,
): void {
  for (let n = 1; n <= nodes[0]; n++) {
    const node = nodes[n], kept = 1 - shares[node], at = node * stride;
    for (let k = start[node], end = start[node + 1]; k < end; k++) addTo(cutEdges, around[k]);
    if (node < owned) addTo(moved, node);
    if (shares[node] === aimed) continue;
    for (let c = 0; c < stride; c++) u[at + c] = anchors[at + c] + kept * (u[at + c] - anchors[at + c]);
  }
  for (let n = 1; n <= cutEdges[0]; n++) {
    const edge = cutEdges[n], i = ends[2 * edge], j = ends[2 * edge + 1];
    const from = positionIn(lowEdges, edge) * stride, to = positionIn(highEdges, edge) * stride;
    let evenI = shares[i], evenJ = shares[j], askedI = evenI, askedJ = evenJ;
    if (evenI === aimed) evenI = 0, askedI = along(aims, i * stride, low, from, high, to, stride);
    if (evenJ === aimed) evenJ = 0, askedJ = -along(aims, j * stride, low, from, high, to, stride);
    const share = Math.min(1, Math.max(askedI, askedJ));
    if (!(share > 0)) continue;
    const toFirst = isLight[i] ? 0 : (share - evenI) / weights[i];
    const toSecond = isLight[j] ? 0 : (share - evenJ) / weights[j];
    for (let c = 0; c < stride; c++) {
      const difference = low[from + c] - high[to + c];
      high[to + c] = low[from + c] - (1 - share) * difference;
      u[i * stride + c] += toFirst * difference;
      u[j * stride + c] -= toSecond * difference;
    }
    addTo(moved, i);
    if (j < owned) addTo(moved, j);
  }
  for (let n = 1; n <= nodes[0]; n++) shares[nodes[n]] = 0;
  empty(cutEdges);
  empty(nodes);
}

/**
 * Moves the transfers on a region's edges from their high-order values towards low-order ones. With g_ij the difference,
 * a node whose edges are all cut fully is at its anchor, the low-order result:
 *   w_i anchor_i = w_i U_i + sum_j g_ij.
 * What one end of an edge gains, the other loses, so any cut conserves.
 */
export class EdgeCutter {
  /** The owned nodes inside the region that ask for a cut. */
  readonly nodes: IndexSet;
  /** `cut` adds the owned nodes that it moves. */
  readonly moved: IndexSet;
  /** For each of the `nodes`: the share that it cuts from all its edges, unless `aim` has given it a cut. */
  readonly shares: Field;
  /** For each of the `nodes`, before `aim`: the direction in which it should move. */
  readonly aims: Field;
  readonly #operators: Operators;
  readonly #high: EdgeTransfers;
  readonly #loops: Record<"aim" | "apply", () => void> & { cutLight?: () => void };

  /** Prepares to move `state`. `low` has a row for each of the region's edges in turn. */
  constructor(
    operators: Operators,
    region: EdgeRegion,
    high: EdgeTransfers,
    low: Float64Array,
    state: Field,
    anchors: Field,
  ) {
    const { nodes } = operators, { heap, owned, total } = nodes, { ends, around, isLight } = region.graph;
    if (anchors.stride !== state.stride) throw new Error("A state and its anchors differ in width.");
    this.#operators = operators;
    this.#high = high;
    this.nodes = high.nodes;
    this.moved = nodes.indexSet();
    this.shares = new Field(nodes, 1);
    this.aims = new Field(nodes, state.width);
    const given = {
      ...{ stride: state.stride, owned, aimed: AIMED, ends, isLight, start: around.start, around: around.neighbours },
      ...{ nodes: this.nodes.data, moved: this.moved.data, cutEdges: nodes.indexSet(ends.length / 2).data },
      ...{ highEdges: high.edges.data, lowEdges: region.edges.data, high: high.data, low },
      ...{ u: state.data, anchors: anchors.data, weights: region.weights, shares: this.shares.data },
      // No node has more edges than there are nodes.
      ...{ aims: this.aims.data, helps: heap.floats(total) },
    };
    const bind = (loop: (given: Given) => void) =>
      boundLoop(heap, loop, given, () => [along, addTo, empty, positionIn]);
    this.#loops = {
      aim: bind(aim),
      apply: bind(apply),
      cutLight: region.hasLight ? bind(cutLight) : undefined,
    };
  }

  /**
   * Takes each node's entry of `shares` for what w_i aim.U_i lacks, and finds the least cut that makes that up. The entry
   * is left negative if there is one, and else zero.
   */
  aim(): void {
    this.#high.require();
    this.#loops.aim();
  }

  /** Makes the cuts, and clears the `nodes`. The order of the nodes does not matter. Every rank must call it. */
  cut(): void {
    this.aims.exchange();
    this.#addGhosts();
    if (this.#loops.cutLight) {
      this.#loops.cutLight();
      this.#addGhosts();
    }
    this.#loops.apply();
  }

  #addGhosts(): void {
    const { owned, total } = this.#operators.nodes, shares = this.shares.data;
    this.shares.exchange();
    for (let node = owned; node < total; node++) if (shares[node] !== 0) this.nodes.add(node);
    this.#high.require();
  }
}
