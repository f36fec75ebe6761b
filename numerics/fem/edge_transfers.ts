import { NO_MULTIPLIERS } from "../kernels/assembly.ts";
import { boundLoop } from "../kernels/bound_loop.ts";
import { blockProductKernel, cellLoadKernel, ownLoadKernel } from "../kernels/edges.ts";
import type { Kernel } from "../kernels/heap.ts";
import type { Field } from "../linalg/field.ts";
import { positionsIn } from "../linalg/tables.ts";
import { addTo, type IndexSet, positionIn } from "../support/index_set.ts";
import { recall } from "../support/recall.ts";
import type { CellTerm, Form, OwnMatrices } from "./assembler.ts";
import type { EdgeGraph } from "./edge_graph.ts";
import { formBehind, tableForm, tabulate } from "./forms.ts";
import { groupByKey } from "./graph.ts";
import type { Operators } from "./operators.ts";
import type { Transfer } from "./transfer.ts";

/** Cells are worked on this many at a time, which keeps their loads in the cache. */
const BATCH = 64;

interface Given
  extends
    Record<"stride" | "pairs", number>,
    Record<"nodes" | "start" | "around" | "cells" | "edges" | "ofCells" | "batch", Int32Array>,
    Record<"transfers" | "data", Float64Array> {}

function addCells({ nodes, start, around, cells }: Given): void {
  for (let n = 1; n <= nodes[0]; n++) {
    for (let k = start[nodes[n]], end = start[nodes[n] + 1]; k < end; k++) addTo(cells, around[k]);
  }
}

/** Adds what a `batch` of the cells, from a first one to an end, transfer to their edges' rows. */
function scatter({ stride, pairs, cells, batch, ofCells, edges, transfers, data }: Given): void {
  for (let n = batch[0]; n < batch[1]; n++) {
    for (let e = 0; e < pairs; e++) {
      const code = ofCells[cells[1 + n] * pairs + e], from = ((n - batch[0]) * pairs + e) * stride;
      if (code < 0) continue;
      addTo(edges, code >> 1);
      const to = positionIn(edges, code >> 1) * stride, sign = (1 - 2 * (code & 1)) / 1;
      for (let c = 0; c < stride; c++) data[to + c] += sign * transfers[from + c];
    }
  }
}

/** Adds the loads of a transfer in some cells to those of the batch. */
type LoadAdder = (cells: Int32Array, transfer: Transfer) => void;

/** What the first end of each edge receives from the second in a sum of transfers. It is found only where asked for. */
export class EdgeTransfers {
  /** A row as long as a node's state for each edge that is known. Its user keeps it up to date as it cuts. */
  readonly data: Float64Array;
  /** The edges that have rows, in their order. */
  readonly edges: IndexSet;
  /** The nodes whose edges `require` makes known. */
  readonly nodes: IndexSet;
  readonly #operators: Operators;
  readonly #cells: IndexSet;
  readonly #given: Given;
  readonly #loads: Float64Array;
  readonly #graph: EdgeGraph;
  readonly #recover: Kernel;
  readonly #loops: Record<"addCells" | "scatter", () => void>;
  /** By the form behind the terms, or else by their number. */
  readonly #adders = new Map<Form | number, LoadAdder>();
  readonly #ownAdders = new WeakMap<OwnMatrices, LoadAdder>();
  #transfers: readonly Transfer[] = [];

  /** Prepares them for fields like `like`. */
  constructor(operators: Operators, graph: EdgeGraph, { stride }: Field) {
    const { space: { cellNodes, cellCount, total, element }, nodes: { heap } } = operators;
    const { size, edges: { length: pairs } } = element, edges = graph.ends.length / 2;
    const { start, neighbours } = groupByKey(cellNodes, total, size);
    this.#operators = operators;
    this.data = heap.floats(edges * stride);
    [this.edges, this.nodes, this.#cells] = [edges, total, cellCount].map((capacity) =>
      operators.nodes.indexSet(capacity)
    );
    this.#loads = heap.floats(BATCH * size * stride);
    this.#graph = graph;
    this.#recover = heap.compile("cell_transfers", recall(blockProductKernel, pairs, size, stride));
    const given = this.#given = {
      ...{ stride, pairs, start: heap.integers(start), around: heap.integers(neighbours), ofCells: graph.ofCells },
      ...{ nodes: this.nodes.data, cells: this.#cells.data, edges: this.edges.data, batch: heap.integers(2) },
      ...{ transfers: heap.floats(BATCH * pairs * stride), data: this.data },
    };
    this.#loops = {
      addCells: boundLoop(heap, addCells, given, () => [addTo]),
      scatter: boundLoop(heap, scatter, given, () => [addTo, positionIn]),
    };
  }

  /** Forgets the last step, and takes the terms of a new one. */
  begin(transfers: readonly Transfer[]): void {
    const { stride } = this.#given;
    if (transfers.some(({ field }) => field.stride !== stride)) {
      throw new Error("The transfers' fields differ in width.");
    }
    this.#transfers = transfers;
    this.#operators.nodes.heap.clear(this.data.subarray(0, this.edges.size * stride));
    this.edges.clear();
    this.#cells.clear();
  }

  /** Makes all edges of the `nodes` known. */
  require(): void {
    const cells = this.#cells, known = cells.size, loads = this.#loads, { batch } = this.#given;
    const { heap } = this.#operators.nodes, { recovery, otherRecoveries } = this.#graph;
    this.#loops.addCells();
    for (let first = known; first < cells.size; first += BATCH) {
      const listed = cells.members.subarray(batch[0] = first, batch[1] = Math.min(cells.size, first + BATCH));
      heap.clear(loads);
      for (const transfer of this.#transfers) {
        const { terms } = transfer;
        this.#adderOf(terms)(listed, transfer);
        for (const term of terms) if (term[2]) this.#ownAdderOf(terms, term)(listed, transfer);
      }
      this.#recoverBlocks(0, listed.length, recovery);
      for (let n = 0; otherRecoveries.size > 0 && n < listed.length; n++) {
        if (otherRecoveries.has(listed[n])) this.#recoverBlocks(n, n + 1, otherRecoveries.get(listed[n])!);
      }
      this.#loops.scatter();
    }
  }

  /** Turns the loads of some cells of the batch into transfers. */
  #recoverBlocks(first: number, end: number, recovery: Float64Array): void {
    const { transfers, stride, pairs } = this.#given, block = 8 * stride * this.#operators.space.element.size;
    const from = this.#loads.byteOffset, to = transfers.byteOffset + 8 * stride * pairs * first;
    this.#recover(to, from + block * first, from + block * end, recovery.byteOffset);
  }

  #ownAdderOf(terms: readonly CellTerm[], [, , own]: CellTerm): LoadAdder {
    if (this.#ownAdders.has(own!)) return this.#ownAdders.get(own!)!;
    const { nodes: { heap }, space: { cellNodes, cellCount, element: { size } } } = this.#operators;
    const kernel = heap.compile("own_loads", recall(ownLoadKernel, size, this.#given.stride)), form = formBehind(terms);
    const weights = form?.weights ?? heap.floats(cellCount), places = heap.integers(positionsIn(own!.cells, cellCount));
    const matrices = heap.holds(own!.matrices) ? own!.matrices : heap.floats(own!.matrices);
    const addresses = [cellNodes, weights, places, matrices, heap.floats(size * size + 1)].map(({ byteOffset }) =>
      byteOffset
    );
    const add: LoadAdder = (cells, { terms, field: { data }, factor }) => {
      if (!form) tabulate(weights, terms.filter((term) => term[2] === own), cells);
      const { byteOffset: list, byteLength } = cells;
      kernel(this.#loads.byteOffset, list, list + byteLength, ...addresses, data.byteOffset, factor);
    };
    return this.#ownAdders.set(own!, add).get(own!)!;
  }

  #adderOf(terms: readonly CellTerm[]): LoadAdder {
    const own = formBehind(terms), key = own ?? terms.length;
    if (this.#adders.has(key)) return this.#adders.get(key)!;
    if (own?.references.length === 0) return () => {};
    const { nodes: { heap }, space: { cellNodes, cellCount, element: { size } } } = this.#operators;
    const form = own ?? tableForm(heap, terms, heap.floats(cellCount).fill(1));
    const { references, weights, numbers, multipliers = NO_MULTIPLIERS } = form, room = size * size + size % 2;
    const kernel = heap.compile("cell_loads", recall(cellLoadKernel, size, this.#given.stride, multipliers));
    const table = heap.floats(room * (references.length + 1)), loads = this.#loads.byteOffset;
    references.forEach((reference, t) => table.set(reference, t * room));
    const [nodes, byCell, perCell, matrices, matrix] = [
      cellNodes,
      weights,
      numbers ?? table,
      table,
      table.subarray(-room),
    ]
      .map(({ byteOffset }) => byteOffset);
    const add: LoadAdder = (cells, { terms, field: { data }, factor }) => {
      if (!own) {
        terms.forEach(([reference], t) => table.set(reference, t * room));
        tabulate(numbers!, terms, cells);
      }
      const { byteOffset: list, byteLength } = cells;
      kernel(loads, list, list + byteLength, nodes, byCell, perCell, matrices, matrix, data.byteOffset, factor);
    };
    return this.#adders.set(key, add).get(key)!;
  }
}
