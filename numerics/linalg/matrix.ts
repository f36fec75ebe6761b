import type { Heap } from "../kernels/heap.ts";
import { type Ending, fanOutKernel, productKernel } from "../kernels/product.ts";
import type { Field, Term } from "./field.ts";
import type { Pattern } from "./pattern.ts";

/**
 * A sparse matrix that acts on every component of a field alike. Products read the ghosts of `x`, which must be
 * current, and write the owned rows of `y`, which must not be `x`.
 */
export class Matrix {
  /** Where the entries are. */
  readonly pattern: Pattern;
  /** @internal */
  readonly values: Float64Array;
  /**
   * The address of each row's first value.
   * @internal
   */
  readonly rows: Int32Array;

  /** @internal */
  constructor(heap: Heap, pattern: Pattern, values: Float64Array, offsets: Int32Array = pattern.start) {
    this.pattern = pattern;
    this.values = values;
    this.rows = heap.integers(pattern.rows);
    for (let row = 0; row < pattern.rows; row++) this.rows[row] = values.byteOffset + 8 * offsets[row];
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
  const shape = { terms: a.length, width, inputStride, outputStride, ending, extras };
  const name = `${ending}_${a.length}x${width}_${inputStride}_${outputStride}_${extras ?? ""}`;
  a[0].pattern.sweep(a, name, (kinds) => productKernel(shape, kinds), args);
}

/** y = factor (A0 x0 + A1 x1 + ...) + added, in one pass, for matrices with one pattern. */
export function multiplySum(y: Field, a: readonly Matrix[], x: readonly Field[], factor: number, added?: Field): void {
  checkStrides(y, added ? [...x, added] : x);
  if (a.length !== x.length || a.some(({ pattern }) => pattern !== a[0].pattern)) {
    throw new Error("A sum of products needs one field for each matrix, and matrices with one pattern.");
  }
  const args = [y.data.byteOffset, added?.data.byteOffset ?? 0, 0, factor];
  for (const matrix of a) args.push(matrix.rows.byteOffset);
  for (const field of x) args.push(field.data.byteOffset);
  product(a, added ? "add" : "assign", y.stride, y.stride, y.stride, args);
}

/** y0 = A0 x, y1 = A1 x and so on, in one pass, for matrices with one pattern. */
export function multiplyEach(y: readonly Field[], a: readonly Matrix[], x: Field): void {
  checkStrides(x, y);
  const addresses = [x.data, ...a.map(({ rows }) => rows), ...y.map(({ data }) => data)];
  const args = addresses.map(({ byteOffset }) => byteOffset);
  a[0].pattern.sweep(a, `each_${x.stride}`, (kinds) => fanOutKernel(a.length, x.stride, kinds), args);
}

/** Kernels trust their addresses, so a field of the wrong width would have them write over other data. */
function checkStrides({ stride }: Field, others: readonly Field[]): void {
  if (others.some((field) => field.stride !== stride)) throw new Error("The fields of a product differ in width.");
}

/** One component of a field. */
export type Component = readonly [field: Field, component: number];

/** Like `multiplySum`, on single components. All the `x` must have one stride. */
export function multiplyComponents(y: Component, a: readonly Matrix[], x: readonly Component[], factor: number): void {
  const address = ([field, component]: Component): number => field.data.byteOffset + 8 * component;
  const args = [address(y), 0, 0, factor, ...a.map((matrix) => matrix.rows.byteOffset), ...x.map(address)];
  product(a, "assign", 1, x[0][0].stride, y[0].stride, args);
}
