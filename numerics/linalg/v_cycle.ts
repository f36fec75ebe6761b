import type { Heap } from "../kernels/heap.ts";
import type { Csr } from "./csr.ts";
import { Field, NodeSet } from "./field.ts";
import { Matrix } from "./matrix.ts";
import type { Hierarchy } from "./multigrid/hierarchy.ts";
import { Pattern } from "./pattern.ts";

// Rows are padded to one length in groups of this many, as a row length that keeps changing defeats branch prediction.
const PADDING_GROUP = 32;

function paddedMatrix(heap: Heap, { rowStart, columns, values }: Csr): Matrix {
  const rows = rowStart.length - 1, start = new Int32Array(rows + 1);
  for (let first = 0; first < rows; first += PADDING_GROUP) {
    const end = Math.min(rows, first + PADDING_GROUP);
    let longest = 0;
    for (let row = first; row < end; row++) longest = Math.max(longest, rowStart[row + 1] - rowStart[row]);
    for (let row = first; row < end; row++) start[row + 1] = start[row] + longest;
  }
  const paddedColumns = new Int32Array(start[rows]), paddedValues = heap.floats(start[rows]);
  for (let row = 0; row < rows; row++) {
    for (let from = rowStart[row], to = start[row]; from < rowStart[row + 1]; from++, to++) {
      paddedColumns[to] = columns[from];
      paddedValues[to] = values[from];
    }
  }
  return new Matrix(heap, new Pattern(heap, start, paddedColumns), paddedValues);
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
  restriction: Matrix;
  prolongation: Matrix;
}

// Damping by this over the largest eigenvalue cuts the upper two thirds of the spectrum most evenly.
const JACOBI_DAMPING = 1.5;

/** One multigrid cycle with a Jacobi step before and after each coarse correction: a symmetric approximate inverse. */
export class VCycle {
  readonly #vectors: Vectors[];
  readonly #smoothers: Smoother[];
  readonly #solveCoarsest: Hierarchy["solveCoarsest"];

  constructor({ heap, comm }: NodeSet, { levels, coarsest, solveCoarsest }: Hierarchy) {
    this.#vectors = [...levels, coarsest].map(({ owned, total, links }) => {
      const nodes = new NodeSet(heap, comm, owned, total, links);
      return { rhs: new Field(nodes, 1), solution: new Field(nodes, 1), work: new Field(nodes, 1), owned };
    });
    this.#smoothers = levels.map((level) => ({
      matrix: paddedMatrix(heap, level.matrix),
      scale: heap.floats(level.inverseDiagonal.map((entry) => entry * JACOBI_DAMPING / level.largestEigenvalue)),
      restriction: paddedMatrix(heap, level.restriction),
      prolongation: paddedMatrix(heap, level.prolongation),
    }));
    this.#solveCoarsest = solveCoarsest;
  }

  /** Sets the owned nodes of `x` to the cycle's answer for `b`. */
  apply(x: Field, b: Field): void {
    const { rhs, solution, owned } = this.#vectors[0];
    rhs.data.set(b.data.subarray(0, owned));
    this.#cycle(0);
    x.data.set(solution.data.subarray(0, owned));
  }

  #cycle(level: number): void {
    const { rhs, solution, work, owned } = this.#vectors[level];
    if (level === this.#smoothers.length) return this.#solveCoarsest(rhs.data, solution.data);
    const { matrix, scale, restriction, prolongation } = this.#smoothers[level], coarse = this.#vectors[level + 1];
    const first = work.data, b = rhs.data;
    for (let i = 0; i < owned; i++) first[i] = scale[i] * b[i];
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
