import { boundLoop } from "../kernels/bound_loop.ts";
import { compiled } from "../kernels/compiled.ts";
import type { Heap } from "../kernels/heap.ts";
import type { Csr } from "./csr.ts";
import { Field, NodeSet } from "./field.ts";
import { Matrix } from "./matrix.ts";
import type { Hierarchy } from "./multigrid/hierarchy.ts";
import { Pattern } from "./pattern.ts";

// Rows are padded to one length in groups of this many, as a row length that keeps changing defeats branch prediction.
const PADDING_GROUP = 32;

const paddedStarts = compiled(function paddedStarts(rowStart: Int32Array): Int32Array {
  const rows = rowStart.length - 1, start = new Int32Array(rows + 1);
  for (let first = 0; first < rows; first += PADDING_GROUP) {
    const end = Math.min(rows, first + PADDING_GROUP);
    let longest = 0;
    for (let row = first; row < end; row++) longest = Math.max(longest, rowStart[row + 1] - rowStart[row]);
    for (let row = first; row < end; row++) start[row + 1] = start[row] + longest;
  }
  return start;
}, () => [PADDING_GROUP]);

const copyRows = compiled(
  function copyRows(
    { rowStart, columns, values }: Csr,
    { start, columns: toColumns }: Pattern,
    toValues: Float64Array,
  ): void {
    for (let row = 0; row + 1 < start.length; row++) {
      for (let from = rowStart[row], to = start[row]; from < rowStart[row + 1]; from++, to++) {
        toColumns[to] = columns[from];
        toValues[to] = values[from];
      }
    }
  },
);

function paddedMatrix(heap: Heap, csr: Csr): Matrix {
  const start = paddedStarts(csr.rowStart), count = start.at(-1)!;
  const pattern = new Pattern(heap, start, new Int32Array(count)), values = heap.floats(count);
  copyRows(csr, pattern, values);
  return new Matrix(heap, pattern, values);
}

function firstStep({ scale, b, x }: Record<"scale" | "b" | "x", Float64Array>): void {
  for (let i = 0; i < scale.length; i++) x[i] = scale[i] * b[i];
}

interface Vectors {
  rhs: Field;
  solution: Field;
  work: Field;
  owned: number;
}

interface Smoother {
  matrix: Matrix;
  /** Jacobi's damped inverse diagonal. */
  scale: Float64Array;
  /** Sets the work space to that times the right-hand side: a step from zero. */
  start(): void;
  restriction: Matrix;
  prolongation: Matrix;
}

// Damping by this over the largest eigenvalue cuts the upper two thirds of the spectrum most evenly.
const JACOBI_DAMPING = 1.5;

/** One multigrid cycle with a Jacobi step before and after each coarse correction: a symmetric approximate inverse. */
export class VCycle {
  readonly #heap: Heap;
  readonly #vectors: Vectors[];
  readonly #smoothers: Smoother[];
  readonly #solveCoarsest: Hierarchy["solveCoarsest"];

  constructor({ heap, comm }: NodeSet, { levels, coarsest, solveCoarsest }: Hierarchy) {
    this.#vectors = [...levels, coarsest].map(({ owned, total, links }) => {
      const nodes = new NodeSet(heap, comm, owned, total, links);
      return { rhs: new Field(nodes, 1), solution: new Field(nodes, 1), work: new Field(nodes, 1), owned };
    });
    this.#smoothers = levels.map((level, k) => {
      const { rhs, work, owned } = this.#vectors[k], scale = heap.floats(owned);
      const { inverseDiagonal, largestEigenvalue } = level;
      for (let row = 0; row < owned; row++) scale[row] = inverseDiagonal[row] * JACOBI_DAMPING / largestEigenvalue;
      return {
        matrix: paddedMatrix(heap, level.matrix),
        scale,
        start: boundLoop(heap, firstStep, { scale, b: rhs.data, x: work.data }),
        restriction: paddedMatrix(heap, level.restriction),
        prolongation: paddedMatrix(heap, level.prolongation),
      };
    });
    this.#heap = heap;
    this.#solveCoarsest = solveCoarsest;
  }

  /** Sets the owned nodes of `x` to the cycle's answer for `b`. */
  apply(x: Field, b: Field): void {
    const { rhs, solution, owned } = this.#vectors[0];
    this.#heap.copy(rhs.data, b.data, owned);
    this.#cycle(0);
    this.#heap.copy(x.data, solution.data, owned);
  }

  #cycle(level: number): void {
    const { rhs, solution, work } = this.#vectors[level];
    if (level === this.#smoothers.length) return this.#solveCoarsest(rhs.data, solution.data);
    const { matrix, scale, start, restriction, prolongation } = this.#smoothers[level],
      coarse = this.#vectors[level + 1];
    start();
    work.exchange();
    matrix.multiply(solution, work, -1, rhs);
    solution.exchange();
    restriction.multiply(coarse.rhs, solution);
    this.#cycle(level + 1);
    coarse.solution.exchange();
    prolongation.multiply(work, coarse.solution, 1, work);
    work.exchange();
    matrix.relax(solution, work, rhs, scale, 1);
  }
}
