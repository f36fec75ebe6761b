import { assemblyKernel, type Multipliers, NO_MULTIPLIERS } from "../kernels/assembly.ts";
import { compiled } from "../kernels/compiled.ts";
import type { Heap } from "../kernels/heap.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { Pattern } from "../linalg/pattern.ts";
import { withSharedRows } from "../linalg/shared_rows.ts";
import { recall } from "../support/recall.ts";
import { CellMatrix, isFasterByCells } from "./cell_matrix.ts";
import { tabulate } from "./forms.ts";
import { cellGraph, type Graph } from "./graph.ts";
import { inHeap } from "./own_product.ts";
import type { Space } from "./space.ts";

/** Ghost rows go to a spare place at the end. */
const findSlots = compiled(function findSlots(
  { start, columns, rows }: Pattern,
  { cellNodes, total }: Space,
  size: number,
  slots: Int32Array,
): void {
  // The places where the cells list a node form a chain.
  const firstPlace = new Int32Array(total).fill(-1), nextPlace = new Int32Array(cellNodes.length);
  for (let place = 0; place < cellNodes.length; place++) {
    nextPlace[place] = firstPlace[cellNodes[place]];
    firstPlace[cellNodes[place]] = place;
  }
  const slotOf = new Int32Array(total);
  for (let row = 0; row < rows; row++) {
    for (let k = start[row]; k < start[row + 1]; k++) slotOf[columns[k]] = k;
    for (let place = firstPlace[row]; place >= 0; place = nextPlace[place]) {
      for (let b = 0, first = place - place % size; b < size; b++) {
        slots[place * size + b] = slotOf[cellNodes[first + b]];
      }
    }
  }
  for (let ghost = rows; ghost < total; ghost++) {
    for (let place = firstPlace[ghost]; place >= 0; place = nextPlace[place]) {
      for (let b = 0; b < size; b++) slots[place * size + b] = columns.length;
    }
  }
});

/** Adds each listed cell's weight times its own matrix. */
const addOwn = compiled(function addOwn(
  { cells, matrices }: OwnMatrices,
  weights: Float64Array,
  slots: Int32Array,
  entries: number,
  values: Float64Array,
): void {
  for (let k = 0; k < cells.length; k++) {
    const weight = weights[cells[k]], first = cells[k] * entries;
    if (weight !== 0) {
      for (let e = 0; e < entries; e++) values[slots[first + e]] += weight * matrices[k * entries + e];
    }
  }
});

/** A matrix for each of some cells, one after another. */
export interface OwnMatrices {
  /** The cells, in order. */
  readonly cells: Int32Array;
  /** Each is row after row. */
  readonly matrices: Float64Array;
}

/**
 * A part of a matrix: the sum over the cells of a factor times one matrix of the reference element. For curved cells
 * and in r-z, it may give some cells their `own` matrices to add to the reference.
 */
export type CellTerm = readonly [reference: ArrayLike<number>, factor: (cell: number) => number, own?: OwnMatrices];

/** The sum over the cells of a weight times reference matrices, each with a multiplier. Its arrays are in the heap. */
export interface Form {
  readonly references: readonly ArrayLike<number>[];
  readonly weights: Float64Array;
  readonly multipliers?: Multipliers;
  /** The cells' numbers that the multipliers are made of. */
  readonly numbers?: Float64Array;
  /** What some cells add to the sum of the references. These arrays may be anywhere. */
  readonly own?: OwnMatrices;
}

/** The engine moves on to a kernel's optimised code only at a call. */
export const CELLS_PER_CALL = 2048;

/** How much less each axis counts than the next, in the order of a row's columns. No mesh has edges of this slope. */
const TILT = 0.0013719;

/**
 * Puts each row's columns in the order of their places, by the last axis first. That gives congruent patches equal rows,
 * however the mesh is numbered or split.
 */
const sortRows = compiled(
  function sortRows({ start, neighbours }: Graph, { dimension: d, total, coordinates }: Space): void {
    const heights = new Float64Array(total);
    for (let node = 0; node < total; node++) {
      for (let axis = 0; axis < d; axis++) heights[node] = TILT * heights[node] + coordinates[node * d + axis];
    }
    for (let row = 0; row + 1 < start.length; row++) {
      for (let k = start[row] + 1, first = start[row], end = start[row + 1]; k < end; k++) {
        const node = neighbours[k], height = heights[node];
        let to = k;
        for (; to > first && heights[neighbours[to - 1]] > height; to--) neighbours[to] = neighbours[to - 1];
        neighbours[to] = node;
      }
    }
  },
  () => [TILT],
);

/** Divides each row by a number, and each column too if there are numbers for those. A row with a divisor of 0 becomes 0. */
export const divideEntries = compiled(function divideEntries(
  { rows, start, columns }: Pattern,
  values: Float64Array,
  ofRows: Float64Array,
  ofColumns: Float64Array,
): void {
  for (let row = 0; row < rows; row++) {
    const factor = ofRows[row] === 0 ? 0 : 1 / ofRows[row];
    for (let k = start[row]; k < start[row + 1]; k++) {
      values[k] *= ofColumns.length > 0 ? factor / ofColumns[columns[k]] : factor;
    }
  }
});

/** Builds matrices from what their cells add. */
export class Assembler {
  readonly pattern: Pattern;
  readonly #heap: Heap;
  readonly #space: Space;
  readonly #size: number;
  readonly #cellCount: number;
  #knownSlots?: Int32Array;
  #room?: Float64Array;

  constructor(heap: Heap, space: Space) {
    const { cellNodes, cellCount, element: { size }, owned, total } = space;
    const graph = cellGraph(cellNodes, size, owned, total);
    sortRows(graph, space);
    this.pattern = new Pattern(heap, graph.start, graph.neighbours);
    this.#heap = heap;
    this.#size = size;
    this.#cellCount = cellCount;
    this.#space = space;
  }

  /** For each entry of each cell's matrix, its place among the values. */
  get slots(): Int32Array {
    if (this.#knownSlots) return this.#knownSlots;
    const slots = this.#knownSlots = this.#heap.integers(this.#space.cellNodes.length * this.#size);
    findSlots(this.pattern, this.#space, this.#size, slots);
    return slots;
  }

  /** Work space for the sums, cleared. It and the slots are made at the first use, which a run may never come to. */
  #emptyDraft(): Float64Array {
    void this.slots;
    this.#heap.clear(this.#room ??= this.emptyValues());
    return this.#room;
  }

  /** Room for the values of a matrix, with the spare place behind it. */
  emptyValues(): Float64Array {
    return this.#heap.floats(this.pattern.columns.length + 1).subarray(0, -1);
  }

  /** Prepares to add a form to `values`, in one pass. */
  adderOf(values: Float64Array, form: Form): () => void {
    const { references, weights, own } = form, slots = this.slots;
    const addEven = references.length > 0 ? this.#evenAdderOf(values, form) : undefined;
    // With the spare place.
    const all = new Float64Array(values.buffer, values.byteOffset, this.pattern.columns.length + 1);
    return () => {
      addEven?.();
      if (own) addOwn(own, weights, slots, this.#size ** 2, all);
    };
  }

  #evenAdderOf(values: Float64Array, { references, weights, multipliers = NO_MULTIPLIERS, numbers }: Form): () => void {
    const slots = this.slots, entries = this.#size ** 2, table = this.#heap.floats(references.length * entries);
    const kernel = this.#heap.compile("assemble", recall(assemblyKernel, this.#size, multipliers));
    references.forEach((reference, t) => table.set(reference, t * entries));
    return () => {
      for (let cell = 0; cell < weights.length; cell += CELLS_PER_CALL) {
        kernel(
          values.byteOffset,
          slots.byteOffset + 4 * entries * cell,
          weights.byteOffset + 8 * cell,
          weights.byteOffset + 8 * Math.min(cell + CELLS_PER_CALL, weights.length),
          table.byteOffset,
          (numbers?.byteOffset ?? 0) + 8 * multipliers.stride * cell,
        );
      }
    };
  }

  /** The values of a form's matrix, in work space that the next assembly overwrites. */
  draft(form: Form): Float64Array {
    const draft = this.#emptyDraft();
    using _ = this.#heap.temporarily();
    this.adderOf(draft, form)();
    return draft;
  }

  /** A new matrix of a form, with its rows and columns divided by the given numbers, if any. None may change later. */
  matrixOf(form: Form, rowDivisors?: Float64Array, columnDivisors?: Float64Array): Matrix {
    if (!isFasterByCells(this.#space)) return this.#assembled(form, rowDivisors, columnDivisors);
    const kept = inHeap(this.#heap, form), assemble = (): Matrix => this.#assembled(kept, rowDivisors, columnDivisors);
    const [rowScale, columnScale] = [rowDivisors, columnDivisors].map((divisors) => {
      const scale = divisors && this.#heap.floats(this.#space.total);
      for (let node = 0; scale && node < divisors.length; node++) scale[node] = divisors[node] && 1 / divisors[node];
      return scale;
    });
    return new CellMatrix(this.#heap, this.#space, this.pattern, { form: kept, rowScale, columnScale }, assemble);
  }

  #assembled(form: Form, rowDivisors?: Float64Array, columnDivisors: Float64Array = new Float64Array(0)): Matrix {
    const { pattern } = this, values = this.draft(form);
    if (rowDivisors) divideEntries(pattern, values, rowDivisors, columnDivisors);
    return withSharedRows(this.#heap, { pattern, values });
  }

  /** A new matrix: the sum of the terms. */
  assemble(terms: readonly CellTerm[]): Matrix {
    const heap = this.#heap, factors = new Float64Array(this.#cellCount), draft = this.#emptyDraft();
    for (const term of terms) {
      // A user's function may make a field, so it is not called while the heap has work space.
      tabulate(factors, [term], factors.length);
      using _ = heap.temporarily();
      this.adderOf(draft, { references: [term[0]], weights: heap.floats(factors), own: term[2] })();
    }
    return withSharedRows(heap, { pattern: this.pattern, values: draft });
  }
}
