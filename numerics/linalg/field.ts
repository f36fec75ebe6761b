// @ts-types="@types/ndarray"
import ndarray, { type NdArray } from "ndarray";
import type { Heap, Kernel } from "../kernels/heap.ts";
import { combineKernel, dotKernel } from "../kernels/vector.ts";
import { reduceNumber } from "../parallel/collectives.ts";
import type { Communicator, HaloExchange, HaloLink } from "../parallel/communicator.ts";

/** A field and its factor in a sum. */
export type Term = readonly [factor: number, field: Field];

/** A set of nodes on one rank, owned ones first, on which fields live. */
export class NodeSet {
  readonly exchange: HaloExchange;
  readonly #combiners: Kernel[] = [];
  readonly #scratch = new Map<number, Field[]>();
  #dot?: Kernel;

  constructor(
    readonly heap: Heap,
    readonly comm: Communicator,
    readonly owned: number,
    readonly total: number,
    links: readonly HaloLink[],
  ) {
    this.exchange = comm.halo(links);
  }

  /** Work space shared by everything on these nodes: its contents last only until the next user takes it. */
  scratch(width: number, index = 0): Field {
    if (!this.#scratch.has(width)) this.#scratch.set(width, []);
    return this.#scratch.get(width)![index] ??= new Field(this, width);
  }

  combiner(terms: number): Kernel {
    return this.#combiners[terms] ??= this.heap.compile("combine", combineKernel(terms));
  }

  get dot(): Kernel {
    return this.#dot ??= this.heap.compile("dot", dotKernel());
  }
}

/** `width` numbers at every node of this rank, in the solver's own memory. */
export class Field {
  /** The numbers at each node. */
  readonly width: number;
  /** The distance between nodes in `data`: `width`, rounded up to whole SIMD registers. */
  readonly stride: number;
  /** Component c of node i is `data[i * stride + c]`. Owned nodes come first, then the ghosts. */
  readonly data: Float64Array;
  readonly #nodes: NodeSet;
  #view?: NdArray<Float64Array>;

  /** @internal */
  constructor(nodes: NodeSet, width: number) {
    this.#nodes = nodes;
    this.width = width;
    this.stride = width === 1 ? 1 : width + width % 2;
    this.data = nodes.heap.floats(nodes.total * this.stride);
  }

  /** The same memory as an `ndarray` of shape [nodes, width]. */
  get view(): NdArray<Float64Array> {
    return this.#view ??= ndarray(this.data, [this.#nodes.total, this.width], [this.stride, 1]);
  }

  /** Refreshes the ghosts from their owners. Every rank must call it. */
  exchange(): void {
    this.#nodes.exchange(this.data, this.stride);
  }

  /** Becomes the sum of the terms, which may include itself, at all nodes. */
  combine(...terms: Term[]): void {
    const args = [this.data.byteOffset, this.data.byteLength];
    for (const [factor, field] of terms) {
      if (field.stride !== this.stride) throw new Error("The fields of a sum differ in width.");
      args.push(field.data.byteOffset, factor);
    }
    this.#nodes.combiner(terms.length)(...args);
  }

  /** Becomes a copy of another field of the same width. */
  copy(other: Field): void {
    this.combine([1, other]);
  }

  /** Becomes zero. */
  clear(): void {
    this.#nodes.heap.clear(this.data);
  }

  /** The inner product over the nodes of all ranks. Every rank must call it. */
  dot(other: Field): number {
    const start = this.data.byteOffset, end = start + 8 * this.stride * this.#nodes.owned;
    return reduceNumber(this.#nodes.comm, this.#nodes.dot(start, end, other.data.byteOffset), "sum");
  }
}
