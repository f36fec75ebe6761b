// @ts-types="@types/ndarray"
import type { NdArray } from "ndarray";
import type { Heap, Kernel } from "../kernels/heap.ts";
import { combineKernel, dotKernel } from "../kernels/vector.ts";
import { reduceNumber } from "../parallel/collectives.ts";
import type { Communicator, HaloExchange, HaloLink } from "../parallel/communicator.ts";
import { IndexSet } from "../support/index_set.ts";
import { ndarray } from "../support/ndarray.ts";
import { recall } from "../support/recall.ts";

/** A field and its factor in a sum. */
export type Term = readonly [factor: number, field: Field];

/** One number at every node: that of node i is `data[i * stride + offset]`. */
export interface Column {
  /** A field's numbers. */
  readonly data: Float64Array;
  /** The distance between nodes. */
  readonly stride: number;
  /** The component. */
  readonly offset: number;
}

/** A set of nodes on one rank, owned ones first, on which fields live. */
export class NodeSet {
  readonly exchange: HaloExchange;
  readonly #combiners: Kernel[] = [];
  readonly #spare = new Map<number, (Field & Disposable)[]>();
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

  /** A field for work space, which nothing else is given until it is disposed of. It holds what its last user left. */
  borrow(width: number): Field & Disposable {
    if (!this.#spare.has(width)) this.#spare.set(width, []);
    const spare = this.#spare.get(width)!;
    // The last one back is the first out, as it is the likeliest to be in the cache.
    const field: Field & Disposable = spare.pop() ?? Object.assign(new Field(this, width), {
      [Symbol.dispose]: () => void (spare.includes(field) || spare.push(field)),
    });
    return field;
  }

  /** An empty set that compiled loops can use. */
  indexSet(capacity = this.total): IndexSet {
    return new IndexSet(capacity, (length) => this.heap.integers(length));
  }

  combiner(terms: number): Kernel {
    return this.#combiners[terms] ??= this.heap.compile(`combine_${terms}`, recall(combineKernel, terms));
  }

  get dot(): Kernel {
    return this.#dot ??= this.heap.compile("dot", recall(dotKernel));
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

  /** One component, for a formula. */
  component(offset: number): Column {
    if (!(offset >= 0 && offset < this.width)) {
      throw new Error(`A field of width ${this.width} has no component ${offset}.`);
    }
    return { data: this.data, stride: this.stride, offset };
  }

  /** `count` components from `first` on, as a list for a formula. */
  components(first: number, count: number): Column[] {
    return Array.from({ length: count }, (_, k) => this.component(first + k));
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
