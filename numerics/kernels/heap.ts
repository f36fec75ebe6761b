import { InputError } from "../support/errors.ts";
import { assemble } from "./binary/module.ts";

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
const CACHE_LINE = 64;
const COPY = "(param i32 i32 i32) (memory.copy (local.get 0) (local.get 1) (local.get 2))";
const CLEAR = "(param i32 i32) (memory.fill (local.get 0) (i32.const 0) (local.get 1))";

/** The most that one rank's kernels can address. */
export const HEAP_LIMIT_BYTES = PAGE_BYTES * MOST_PAGES;

/** A compiled kernel. Its arguments are addresses in the heap, counts and factors. */
export type Kernel = (...args: number[]) => number;

const modules = new Map<string, WebAssembly.Module>();

/**
 * One rank's WebAssembly memory, and the kernels bound to it. An array's `byteOffset` is its address. The memory is
 * of the shared kind because views of such a memory stay valid when it grows.
 */
export class Heap {
  readonly #memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  readonly #kernels = new Map<string, Kernel>();
  /** The memory has a new buffer each time that it grows. */
  readonly #buffers = new WeakSet<ArrayBufferLike>();
  #used = 0;

  /** An empty heap. */
  static create(): Promise<Heap> {
    return Promise.resolve(new Heap());
  }

  /** A new array of zeros, or a copy. */
  floats(from: number | ArrayLike<number>): Float64Array {
    const length = typeof from === "number" ? from : from.length, address = this.#reserve(8 * length);
    const array = new Float64Array(this.#memory.buffer, address, length);
    if (typeof from !== "number") array.set(from);
    return array;
  }

  /** A new array of zeros, or a copy. */
  integers(from: number | ArrayLike<number>): Int32Array {
    const length = typeof from === "number" ? from : from.length, address = this.#reserve(4 * length);
    const array = new Int32Array(this.#memory.buffer, address, length);
    if (typeof from !== "number") array.set(from);
    return array;
  }

  /** How much more it can take. */
  get freeBytes(): number {
    return HEAP_LIMIT_BYTES - this.#used;
  }

  /** Whether an array lies in this heap. */
  holds(array: ArrayBufferView): boolean {
    return this.#buffers.has(array.buffer);
  }

  /** When the result is disposed of, every array that has been made since is taken back. */
  temporarily(): Disposable {
    const mark = this.#used;
    return {
      [Symbol.dispose]: () => {
        this.compile("clear", CLEAR)(mark, Math.min(this.#used, this.#memory.buffer.byteLength) - mark);
        this.#used = mark;
      },
    };
  }

  /** Copies the start of one of this heap's arrays to another, much faster than `set` does on shared memory. */
  copy(to: Float64Array, from: Float64Array, count: number): void {
    this.compile("copy", COPY)(to.byteOffset, from.byteOffset, 8 * count);
  }

  /** Zeroes an array of this heap, much faster than `fill` does on shared memory. */
  clear(array: Float64Array): void {
    this.compile("clear", CLEAR)(array.byteOffset, array.byteLength);
  }

  /** Compiles one function, given as folded WebAssembly text without the enclosing `(func ...)`. */
  compile(name: string, body: string): Kernel {
    if (this.#kernels.has(body)) return this.#kernels.get(body)!;
    if (!modules.has(body)) modules.set(body, new WebAssembly.Module(assemble(name, body, MOST_PAGES)));
    const kernel = new WebAssembly.Instance(modules.get(body)!, { heap: { memory: this.#memory } }).exports.kernel;
    this.#kernels.set(body, kernel as Kernel);
    return kernel as Kernel;
  }

  #reserve(bytes: number): number {
    const address = this.#used;
    // The gap keeps equally long arrays from competing for the same cache sets.
    this.#used += (Math.ceil(bytes / CACHE_LINE) + 5) * CACHE_LINE;
    if (this.#used > HEAP_LIMIT_BYTES) {
      throw new InputError("The run needs more than 4 GB on one thread. Use fewer nodes, or more threads or ranks.");
    }
    const pages = this.#memory.buffer.byteLength / PAGE_BYTES, wanted = Math.ceil(this.#used / PAGE_BYTES);
    if (wanted > pages) this.#memory.grow(Math.min(MOST_PAGES, 2 * wanted) - pages);
    this.#buffers.add(this.#memory.buffer);
    return address;
  }
}
