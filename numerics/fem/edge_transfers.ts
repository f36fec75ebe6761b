import { type EdgeGraph, edgeRecovery } from "./edge_graph.ts";
import { type Graph, groupByKey } from "./graph.ts";
import type { Transfer } from "./transfer.ts";
import type { Kernel } from "../kernels/heap.ts";
import { blockProductKernel } from "../kernels/edges.ts";
import type { Field } from "../linalg/field.ts";
import type { Operators } from "./operators.ts";
import { IndexSet } from "../support/index_set.ts";

/** Cells are worked on this many at a time, which keeps their loads in the cache. */
const BATCH = 64;

/** What the first end of each edge receives from the second in a sum of transfers. It is found only where asked for. */
export class EdgeTransfers {
  /** A row as long as a node's state for each edge that is known. Its user keeps it up to date as it cuts. */
  readonly data: Float64Array;
  readonly #operators: Operators;
  readonly #stride: number;
  readonly #graph: EdgeGraph;
  readonly #cellsAround: Graph;
  readonly #edges: IndexSet;
  readonly #cells: IndexSet;
  readonly #kernels: Record<"loads" | "recover", Kernel>;
  readonly #batch: Record<"factors" | "ones" | "loads" | "transfers" | "recovery", Float64Array>;
  readonly #nodes: Int32Array;
  readonly #counting: Int32Array;
  readonly #references = new Map<ArrayLike<number>, Float64Array>();
  #transfers: readonly Transfer[] = [];

  /** Prepares them for fields like `like`. */
  constructor(operators: Operators, graph: EdgeGraph, { stride }: Field) {
    const { space: { cellNodes, cellCount, total, element }, nodes: { heap } } = operators;
    const { size, edges: pairs } = element, recovery = edgeRecovery(element), edges = graph.ends.length / 2;
    this.#operators = operators;
    this.#stride = stride;
    this.#graph = graph;
    this.data = new Float64Array(edges * stride);
    this.#cellsAround = groupByKey(cellNodes, total, size);
    this.#edges = new IndexSet(edges);
    this.#cells = new IndexSet(cellCount);
    this.#kernels = {
      loads: heap.compile("cell_loads", blockProductKernel(size, size, stride)),
      recover: heap.compile("cell_transfers", blockProductKernel(pairs.length, size, stride)),
    };
    this.#batch = {
      factors: heap.floats(BATCH),
      ones: heap.floats(BATCH).fill(1),
      loads: heap.floats(BATCH * size * stride),
      transfers: heap.floats(BATCH * pairs.length * stride),
      recovery: heap.floats(recovery),
    };
    this.#nodes = heap.integers(BATCH * size);
    this.#counting = heap.integers(Array.from(this.#nodes, (_, k) => k));
  }

  /** Forgets the last step, and takes the terms of a new one. */
  begin(transfers: readonly Transfer[]): void {
    this.#transfers = transfers;
    this.data.fill(0, 0, this.#edges.size * this.#stride);
    this.#edges.clear();
    this.#cells.clear();
  }

  /** Where a known edge's row starts. */
  rowOf(edge: number): number {
    return this.#edges.positionOf(edge) * this.#stride;
  }

  /** Makes all edges of these nodes known. */
  require({ members, size }: IndexSet): void {
    const { start, neighbours } = this.#cellsAround, cells = this.#cells, known = cells.size;
    for (let n = 0; n < size; n++) {
      for (let k = start[members[n]]; k < start[members[n] + 1]; k++) cells.add(neighbours[k]);
    }
    for (let first = known; first < cells.size; first += BATCH) {
      const batch = cells.members.subarray(first, Math.min(cells.size, first + BATCH));
      this.#evaluate(batch);
      this.#scatter(batch);
    }
  }

  #evaluate(cells: Int32Array): void {
    const { space: { cellNodes, element: { size } }, nodes: { heap } } = this.#operators;
    const { factors, ones, loads, transfers, recovery } = this.#batch, nodes = this.#nodes;
    const multiply = (
      kernel: Kernel,
      y: Float64Array,
      at: Int32Array,
      by: Float64Array,
      a: Float64Array,
      x: Float64Array,
    ) =>
      kernel(y.byteOffset, at.byteOffset, by.byteOffset, by.byteOffset + 8 * cells.length, a.byteOffset, x.byteOffset);
    for (let k = 0; k < cells.length; k++) {
      for (let a = 0; a < size; a++) nodes[k * size + a] = cellNodes[cells[k] * size + a];
    }
    heap.clear(loads);
    heap.clear(transfers);
    for (const { terms, field, factor } of this.#transfers) {
      for (const [reference, factorOf] of terms) {
        if (!this.#references.has(reference)) this.#references.set(reference, heap.floats(reference));
        for (let k = 0; k < cells.length; k++) factors[k] = factor * factorOf(cells[k]);
        multiply(this.#kernels.loads, loads, nodes, factors, this.#references.get(reference)!, field.data);
      }
    }
    multiply(this.#kernels.recover, transfers, this.#counting, ones, recovery, loads);
  }

  #scatter(cells: Int32Array): void {
    const { owned, element: { size, edges: pairs } } = this.#operators.space, stride = this.#stride;
    const { transfers } = this.#batch, nodes = this.#nodes, { data } = this;
    for (let k = 0, from = 0; k < cells.length; k++) {
      for (let e = 0; e < pairs.length; e++, from += stride) {
        const a = nodes[k * size + pairs[e][0]], b = nodes[k * size + pairs[e][1]];
        if (a === b || a >= owned && b >= owned) continue;
        const edge = this.#graph.between(a, b), sign = a < b ? 1 : -1;
        this.#edges.add(edge);
        for (let c = 0, to = this.rowOf(edge); c < stride; c++) data[to + c] += sign * transfers[from + c];
      }
    }
  }
}
