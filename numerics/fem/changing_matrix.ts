import { boundLoop } from "../kernels/bound_loop.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Form } from "./assembler.ts";
import type { Operators } from "./operators.ts";

interface Given
  extends
    Record<"size" | "firstValue" | "emptyRow", number>,
    Record<"cellNodes" | "start" | "rows" | "isUsed", Int32Array>,
    Record<"weights" | "values", Float64Array> {}

/** Clears the rows that a cell with weight will add to, and points all others to the empty row. */
function prepareRows({ size, firstValue, emptyRow, cellNodes, start, rows, isUsed, weights, values }: Given): void {
  for (let cell = 0; cell < weights.length; cell++) {
    if (weights[cell] !== 0) { for (let a = 0; a < size; a++) isUsed[cellNodes[cell * size + a]] = 1; }
  }
  for (let row = 0; row < rows.length; row++) {
    rows[row] = emptyRow;
    if (!isUsed[row]) continue;
    isUsed[row] = 0;
    rows[row] = firstValue + 8 * start[row] | 0;
    for (let k = start[row], end = start[row + 1]; k < end; k++) values[k] = 0;
  }
}

/** A matrix that is assembled again and again, from cell weights of which many are zero. Those cost no work. */
export class ChangingMatrix {
  readonly matrix: Matrix;
  readonly #operators: Operators;
  readonly #prepare: () => void;
  #adder?: { form: Form; add(): void };

  /** Its forms must have these `weights`. */
  constructor(operators: Operators, weights: Float64Array) {
    const { assembler: { pattern }, nodes: { heap, total }, space: { cellNodes, element: { size } } } = operators;
    const entries = pattern.columns.length, start = heap.integers(pattern.start);
    let longest = 0;
    for (let row = 0; row < pattern.rows; row++) longest = Math.max(longest, start[row + 1] - start[row]);
    // The assembler's spare place comes after the entries, and the empty row after that.
    const values = heap.floats(entries + 1 + longest), matrix = this.matrix = new Matrix(heap, pattern, values);
    const firstValue = values.byteOffset | 0, emptyRow = matrix.emptyRow = firstValue + 8 * (entries + 1) | 0;
    const given = { size, firstValue, emptyRow, cellNodes, start, weights, values, rows: matrix.rows };
    this.#operators = operators;
    this.#prepare = boundLoop(heap, prepareRows, { ...given, isUsed: heap.integers(total) });
  }

  /** Makes it the matrix of a form, with the weights as they are now. */
  assemble(form: Form): Matrix {
    if (this.#adder?.form !== form) {
      this.#adder = { form, add: this.#operators.assembler.adderOf(this.matrix.values, form) };
    }
    this.#prepare();
    this.#adder.add();
    return this.matrix;
  }
}
