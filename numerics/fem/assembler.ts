import { assemblyKernel } from "../kernels/assembly.ts";
import type { Heap, Kernel } from "../kernels/heap.ts";
import { Matrix } from "../linalg/matrix.ts";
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
  /** One number for each cell, to be filled before `add`. */
  readonly factors: Float64Array;
  /** Where sums are formed. During set-up it is work space, and afterwards the viscous matrix. */
  readonly draft: Matrix;
  readonly #heap: Heap;
  readonly #slots: Int32Array;
  readonly #reference: Float64Array;
  readonly #kernel: Kernel;

  constructor(heap: Heap, { cellNodes, element: { size }, owned, total, globalIds }: Space) {
    const graph = cellGraph(cellNodes, size, owned, total), entries = graph.neighbours.length;
    sortRows(graph, globalIds);
    this.#heap = heap;
    this.pattern = new Pattern(heap, graph.start, graph.neighbours);
    this.factors = heap.floats(cellNodes.length / size);
    this.draft = new Matrix(heap, this.pattern, heap.floats(entries + 1).subarray(0, entries));
    this.#slots = heap.integers(cellNodes.length * size);
    this.#reference = heap.floats(size * size);
    this.#kernel = heap.compile("assemble", assemblyKernel(size));
    findSlots(this.pattern, cellNodes, size, this.#slots);
  }

  /** Adds each cell's factor times `reference` to the draft. */
  add(reference: ArrayLike<number>): void {
    this.#reference.set(reference);
    this.#run(this.#kernel, this.#reference);
  }

  /** Prepares to add each cell's factor times the sum of two or more terms to the draft, in one pass. */
  adderOf(terms: readonly CellTerm[]): () => void {
    const heap = this.#heap, count = terms.length, numbers = heap.floats(this.factors.length * count);
    const references = heap.floats(terms.flatMap(([reference]) => Array.from(reference)));
    const kernel = heap.compile("assemble_terms", assemblyKernel(Math.sqrt(this.#reference.length), count));
    for (let k = 0; k < numbers.length; k++) numbers[k] = terms[k % count][1](Math.floor(k / count));
    return () => this.#run(kernel, references, numbers);
  }

  #run(kernel: Kernel, references: Float64Array, numbers?: Float64Array): void {
    const { byteOffset, byteLength } = this.factors, matrix = [this.draft.values.byteOffset, this.#slots.byteOffset];
    kernel(...matrix, byteOffset, byteOffset + byteLength, references.byteOffset, numbers?.byteOffset ?? 0);
  }

  /** A new matrix: the sum of the terms, with its rows and columns divided by the given numbers, if any. */
  assemble(terms: readonly CellTerm[], rowDivisors?: Float64Array, columnDivisors?: Float64Array): Matrix {
    const { factors, draft: { values }, pattern: { rows, start, columns } } = this;
    this.#heap.clear(values);
    for (const [reference, factor] of terms) {
      for (let cell = 0; cell < factors.length; cell++) factors[cell] = factor(cell);
      this.add(reference);
    }
    for (let row = 0; rowDivisors && row < rows; row++) {
      for (let k = start[row]; k < start[row + 1]; k++) {
        values[k] /= rowDivisors[row] * (columnDivisors ? columnDivisors[columns[k]] : 1);
      }
    }
    return withSharedRows(this.#heap, this.draft);
  }
}
