import { assemblyKernel } from "../kernels/assembly.ts";
import type { Heap } from "../kernels/heap.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { Pattern } from "../linalg/pattern.ts";
import { withSharedRows } from "../linalg/shared_rows.ts";
import { cellGraph, type Graph } from "./graph.ts";
import type { Space } from "./space.ts";

/** For each entry of each cell's matrix, its place among the values. Ghost rows go to a spare place at the end. */
function findSlots({ start, columns, rows }: Pattern, cellNodes: Int32Array, size: number, slots: Int32Array): void {
  for (let at = 0; at < cellNodes.length; at += size) {
    for (let a = 0; a < size; a++) {
      const row = cellNodes[at + a], out = (at + a) * size;
      for (let b = 0; b < size; b++) {
        let slot = columns.length;
        if (row < rows) { for (slot = start[row]; columns[slot] !== cellNodes[at + b];) slot++; }
        slots[out + b] = slot;
      }
    }
  }
}

/** A part of a matrix: the sum over the cells of a factor times one matrix of the reference element. */
export type CellTerm = readonly [reference: ArrayLike<number>, factor: (cell: number) => number];

/** Puts each row's columns in the order of the whole mesh's numbers, which makes congruent patches give equal rows. */
function sortRows({ start, neighbours }: Graph, globalIds: Int32Array): void {
  for (let row = 0; row + 1 < start.length; row++) {
    for (let k = start[row] + 1; k < start[row + 1]; k++) {
      const node = neighbours[k];
      let to = k;
      for (; to > start[row] && globalIds[neighbours[to - 1]] > globalIds[node]; to--) {
        neighbours[to] = neighbours[to - 1];
      }
      neighbours[to] = node;
    }
  }
}

/** Builds matrices from cell terms. */
export class Assembler {
  readonly pattern: Pattern;
  readonly #heap: Heap;
  readonly #size: number;
  readonly #slots: Int32Array;
  /** Work space for `assemble`: the sums, a factor for each cell, and a reference matrix. */
  readonly #draft: Float64Array;
  readonly #factors: Float64Array;
  readonly #reference: Float64Array;

  constructor(heap: Heap, { cellNodes, cellCount, element: { size }, owned, total, globalIds }: Space) {
    const graph = cellGraph(cellNodes, size, owned, total);
    sortRows(graph, globalIds);
    this.pattern = new Pattern(heap, graph.start, graph.neighbours);
    this.#heap = heap;
    this.#size = size;
    this.#slots = heap.integers(cellNodes.length * size);
    this.#draft = this.emptyValues();
    this.#factors = heap.floats(cellCount);
    this.#reference = heap.floats(size * size);
    findSlots(this.pattern, cellNodes, size, this.#slots);
  }

  /** Room for the values of a matrix, with the spare place behind it. */
  emptyValues(): Float64Array {
    return this.#heap.floats(this.pattern.columns.length + 1).subarray(0, -1);
  }

  /** Prepares to add to `values`, in one pass, each cell's weight times one reference matrix or a sum of terms. */
  adderOf(values: Float64Array, weights: Float64Array, form: Float64Array | readonly CellTerm[]): () => void {
    const heap = this.#heap;
    if (form instanceof Float64Array) return this.#adder(values, weights, heap.floats(form));
    const count = form.length, numbers = heap.floats(weights.length * count);
    for (let k = 0; k < numbers.length; k++) numbers[k] = form[k % count][1](Math.floor(k / count));
    return this.#adder(values, weights, heap.floats(form.flatMap(([reference]) => Array.from(reference))), numbers);
  }

  #adder(values: Float64Array, weights: Float64Array, references: Float64Array, numbers?: Float64Array): () => void {
    const kernel = this.#heap.compile("assemble", assemblyKernel(this.#size, references.length / this.#size ** 2));
    const cells = [this.#slots.byteOffset, weights.byteOffset, weights.byteOffset + weights.byteLength];
    return () => kernel(values.byteOffset, ...cells, references.byteOffset, numbers?.byteOffset ?? 0);
  }

  /** A new matrix: the sum of the terms, with its rows and columns divided by the given numbers, if any. */
  assemble(terms: readonly CellTerm[], rowDivisors?: Float64Array, columnDivisors?: Float64Array): Matrix {
    const { pattern } = this, { rows, start, columns } = pattern, values = this.#draft, factors = this.#factors;
    const add = this.#adder(values, factors, this.#reference);
    this.#heap.clear(values);
    for (const [reference, factor] of terms) {
      for (let cell = 0; cell < factors.length; cell++) factors[cell] = factor(cell);
      this.#reference.set(reference);
      add();
    }
    for (let row = 0; rowDivisors && row < rows; row++) {
      for (let k = start[row]; k < start[row + 1]; k++) {
        values[k] /= rowDivisors[row] * (columnDivisors ? columnDivisors[columns[k]] : 1);
      }
    }
    return withSharedRows(this.#heap, { pattern, values });
  }
}
