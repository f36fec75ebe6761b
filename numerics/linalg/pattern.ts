import type { Heap, Kernel } from "../kernels/heap.ts";
import { patchKernel } from "../kernels/patch.ts";
import type { RowKind } from "../kernels/row_loop.ts";
import { recall } from "../support/recall.ts";
import type { Field } from "./field.ts";
import type { Matrix } from "./matrix.ts";
import { findRowRuns } from "./row_runs.ts";

/** The kernels for one list of matrices. */
interface Sweep {
  readonly matrices: readonly Matrix[];
  readonly kinds: readonly RowKind[];
  readonly prefix: readonly [runs: number, runsEnd: number, columns: number];
  readonly kernels: Map<string, Kernel>;
}

/** Which columns each row of a sparse matrix has, laid out for the kernels. */
export class Pattern {
  /** The number of rows. */
  readonly rows: number;
  /** Row i has the entries from `start[i]` up to `start[i + 1]`. */
  readonly start: Int32Array;
  /** The column of each entry. */
  readonly columns: Int32Array;
  readonly #heap: Heap;
  readonly #sweeps: Sweep[] = [];

  /** @internal */
  constructor(heap: Heap, start: Int32Array, columns: Int32Array) {
    this.#heap = heap;
    this.rows = start.length - 1;
    this.start = start;
    this.columns = heap.integers(columns);
  }

  /** Sets each row of `y` to the largest `x` among the row's columns, the smallest, or their difference. `y` may be wider. */
  overPatches(what: "max" | "min" | "range", y: Field, x: Field): void {
    const text = (kinds: readonly RowKind[]): string => recall(patchKernel, x.stride, y.stride, what, kinds);
    this.sweep([], `${what}_${x.stride}_${y.stride}`, text, [y.data.byteOffset, x.data.byteOffset]);
  }

  /**
   * Runs a kernel along the rows of some matrices, with the arguments that it takes after the pattern's. Kernels of
   * one name must have one text.
   * @internal
   */
  sweep(matrices: readonly Matrix[], name: string, text: (kinds: readonly RowKind[]) => string, args: number[]): void {
    const isSame = (other: Sweep): boolean =>
      other.matrices.length === matrices.length && other.matrices.every((matrix, t) => matrix === matrices[t]);
    const { kinds, prefix, kernels } = this.#sweeps.find(isSame) ?? this.#prepare(matrices);
    if (!kernels.has(name)) kernels.set(name, this.#heap.compile(name, text(kinds)));
    kernels.get(name)!(...prefix, ...args);
  }

  #prepare(matrices: readonly Matrix[]): Sweep {
    const { kinds, runs } = findRowRuns(this.start, matrices), { byteOffset, byteLength } = this.#heap.integers(runs);
    const prefix = [byteOffset, byteOffset + byteLength, this.columns.byteOffset] as const;
    this.#sweeps.push({ matrices: [...matrices], kinds, prefix, kernels: new Map() });
    return this.#sweeps.at(-1)!;
  }
}
