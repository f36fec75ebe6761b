import type { Heap } from "../kernels/heap.ts";
import { type Ending, fanOutKernel, productKernel } from "../kernels/product.ts";
import { recall } from "../support/recall.ts";
import type { Field, Term } from "./field.ts";
import type { Pattern } from "./pattern.ts";

/** One component of a field. */
export type Component = readonly [field: Field, component: number];

/** y = factor (A0 x0 + A1 x1 + ...) + added, on whole fields or, with a `width` of 1, on single components. */
export interface Product {
  readonly matrices: readonly Matrix[];
  readonly y: Component;
  readonly x: readonly Component[];
  readonly factor: number;
  readonly added?: Field;
  readonly width: number;
}

/**
 * A sparse matrix that acts on every component of a field alike. Products read the ghosts of `x`, which must be
 * current, and write the owned rows of `y`, which must not be `x`. They may spoil its ghosts.
 */
export class Matrix {
  /** Where the entries are. */
  readonly pattern: Pattern;
  /**
   * If many of its rows are zero, the address that they all have in `rows`.
   * @internal
   */
  emptyRow?: number;
  readonly #values: Float64Array;
  readonly #rows: Int32Array;

  /**
   * A kind of matrix that gives its `values` and `rows` itself leaves them out here.
   * @internal
   */
  constructor(heap: Heap, pattern: Pattern, values?: Float64Array, offsets: Int32Array = pattern.start) {
    const rows = this.#rows = heap.integers(values ? pattern.rows : 0),
      { byteOffset } = this.#values = values ?? heap.floats(0);
    this.pattern = pattern;
    for (let row = 0; row < rows.length; row++) rows[row] = byteOffset + 8 * offsets[row];
  }

  /** @internal */
  get values(): Float64Array {
    return this.#values;
  }

  /**
   * The address of each row's first value.
   * @internal
   */
  get rows(): Int32Array {
    return this.#rows;
  }

  /**
   * Makes a product that it comes first in, and returns true, if it has a better way than along the rows.
   * @internal
   */
  multiplyWithoutRows(_product: Product): boolean {
    return false;
  }

  /** The k-th value of a row, in the order of the pattern's columns. */
  value(row: number, k: number): number {
    return this.values[((this.rows[row] >>> 0) - this.values.byteOffset) / 8 + k];
  }

  /** y = factor A x, plus `added` if given, which may be `y`. */
  multiply(y: Field, x: Field, factor = 1, added?: Field): void {
    multiplySum(y, [this], [x], factor, added);
  }

  /** One Jacobi step: y = x + factor scale (b - A x), where `scale` has one number for each row. */
  relax(y: Field, x: Field, b: Field, scale: Float64Array, factor: number): void {
    const args = [y.data.byteOffset, b.data.byteOffset, scale.byteOffset, factor, this.rows.byteOffset];
    product([this], "relax", x.stride, x.stride, x.stride, [...args, x.data.byteOffset]);
  }

  /**
   * y = share (x + scale (b - A x)) + the sum of some terms, in one pass.
   * @internal
   */
  relaxAndAdd(y: Field, x: Field, b: Field, scale: Float64Array, share: number, terms: readonly Term[]): void {
    checkStrides(y, [x, b, ...terms.map(([, field]) => field)]);
    const args = [y.data.byteOffset, b.data.byteOffset, scale.byteOffset, 1, this.rows.byteOffset, x.data.byteOffset];
    const extras = terms.flatMap(([factor, { data }]) => [data.byteOffset, factor]);
    product([this], "relax", x.stride, x.stride, x.stride, [...args, share, ...extras], terms.length);
  }

  /** The entry on the diagonal of each row. */
  diagonal(): Float64Array {
    const { rows, start, columns } = this.pattern, diagonal = new Float64Array(rows);
    for (let row = 0; row < rows; row++) {
      for (let k = start[row]; k < start[row + 1]; k++) {
        if (columns[k] === row) diagonal[row] = this.value(row, k - start[row]);
      }
    }
    return diagonal;
  }
}

/** Runs a product kernel on `width` numbers a node. */
function product(
  a: readonly Matrix[],
  ending: Ending,
  width: number,
  inputStride: number,
  outputStride: number,
  args: number[],
  extras?: number,
): void {
  const emptyRow = a.length > 1 ? a.at(-1)!.emptyRow : undefined, skipsRows = emptyRow !== undefined;
  const shape = { terms: a.length, width, inputStride, outputStride, ending, extras, skipsRows };
  const name = `${ending}_${a.length}x${width}_${inputStride}_${outputStride}_${extras ?? ""}`;
  a[0].pattern.sweep(a, name, (kinds) => recall(productKernel, shape, kinds), skipsRows ? [...args, emptyRow] : args);
}

/** y = factor (A0 x0 + A1 x1 + ...) + added, in one pass, for matrices with one pattern. */
export function multiplySum(y: Field, a: readonly Matrix[], x: readonly Field[], factor: number, added?: Field): void {
  checkStrides(y, added ? [...x, added] : x);
  if (a.length !== x.length || a.some(({ pattern }) => pattern !== a[0].pattern)) {
    throw new Error("A sum of products needs one field for each matrix, and matrices with one pattern.");
  }
  multiply({ matrices: a, y: [y, 0], x: x.map((field) => [field, 0]), factor, added, width: y.stride });
}

function multiply(wanted: Product): void {
  const { matrices, y, x, factor, added, width } = wanted;
  if (matrices[0].multiplyWithoutRows(wanted)) return;
  const address = ([field, component]: Component): number => field.data.byteOffset + 8 * component;
  const args = [address(y), added?.data.byteOffset ?? 0, 0, factor];
  for (const matrix of matrices) args.push(matrix.rows.byteOffset);
  for (const component of x) args.push(address(component));
  product(matrices, added ? "add" : "assign", width, x[0][0].stride, y[0].stride, args);
}

/** y0 = A0 x, y1 = A1 x and so on, in one pass, for matrices with one pattern. */
export function multiplyEach(y: readonly Field[], a: readonly Matrix[], x: Field): void {
  checkStrides(x, y);
  const alone = (matrix: Matrix, k: number): Product => ({
    matrices: [matrix],
    y: [y[k], 0],
    x: [[x, 0]],
    factor: 1,
    width: x.stride,
  });
  if (a.every((matrix, k) => matrix.multiplyWithoutRows(alone(matrix, k)))) return;
  const addresses = [x.data, ...a.map(({ rows }) => rows), ...y.map(({ data }) => data)];
  const args = addresses.map(({ byteOffset }) => byteOffset);
  a[0].pattern.sweep(a, `each_${x.stride}`, (kinds) => recall(fanOutKernel, a.length, x.stride, kinds), args);
}

/** Kernels trust their addresses, so a field of the wrong width would have them write over other data. */
function checkStrides({ stride }: Field, others: readonly Field[]): void {
  if (others.some((field) => field.stride !== stride)) throw new Error("The fields of a product differ in width.");
}

/** Like `multiplySum`, on single components. All the `x` must have one stride. */
export function multiplyComponents(y: Component, a: readonly Matrix[], x: readonly Component[], factor: number): void {
  multiply({ matrices: a, y, x, factor, width: 1 });
}
