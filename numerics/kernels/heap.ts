import { InputError } from "../support/errors.ts";
import { Cache } from "../support/recall.ts";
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

const modules = new Cache<WebAssembly.Module>();

/**
 * One rank's WebAssembly memory, and the kernels bound to it. An array's `byteOffset` is its address. The memory is
 * of the shared kind because views of such a memory stay valid when it grows.
 */
export class Heap {
  readonly #memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  readonly #kernels = new Cache<Kernel>();
  /** The memory has a new buffer each time that it grows. */
  #buffer = this.#memory.buffer;
  readonly #buffers = new WeakSet<ArrayBufferLike>([this.#buffer]);
  #used = 0;
  /** From here on the memory has never been given out, and so is zero without being touched. */
  #untouched = 0;
  #twin?: Heap;
  #copy?: Kernel;
  #clear?: Kernel;

  /** An empty heap. */
  static create(): Promise<Heap> {
    return Promise.resolve(new Heap());
  }

  /**
   * An empty heap for what is to take the place of this one's contents. Two heaps take turns, with their pages and their
   * kernels, so the arrays that this one's predecessor gave out must no longer be used.
   */
  successor(): Heap {
    const twin = this.#twin ??= new Heap();
    twin.#twin = this;
    twin.#used = 0;
    return twin;
  }

  /** A new array of zeros, or a copy. */
  floats(from: number | ArrayLike<number>): Float64Array {
    return this.array(Float64Array, from);
  }

  /** A new array of zeros, or a copy. */
  integers(from: number | ArrayLike<number>): Int32Array {
    return this.array(Int32Array, from);
  }

  /** The same for any kind of array. */
  array<List extends { set(from: ArrayLike<number>): void }>(
    Kind: { new (buffer: ArrayBuffer, address: number, length: number): List; BYTES_PER_ELEMENT: number },
    from: number | ArrayLike<number>,
  ): List {
    const isCopy = typeof from !== "number", length = isCopy ? from.length : from;
    const address = this.#reserve(Kind.BYTES_PER_ELEMENT * length, isCopy);
    const array = new Kind(this.#buffer as ArrayBuffer, address, length);
    if (isCopy) array.set(from);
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
    return { [Symbol.dispose]: () => void (this.#used = mark) };
  }

  /** Copies the start of one of this heap's arrays to another, much faster than `set` does on shared memory. */
  copy(to: Float64Array, from: Float64Array, count: number): void {
    (this.#copy ??= this.compile("copy", COPY))(to.byteOffset, from.byteOffset, 8 * count);
  }

  /** Zeroes an array of this heap, much faster than `fill` does on shared memory. */
  clear(array: Float64Array): void {
    this.#clearBytes(array.byteOffset, array.byteLength);
  }

  /** Compiles one function, given as folded WebAssembly text without the enclosing `(func ...)`. */
  compile(name: string, body: string): Kernel {
    return this.#kernels.get(body, () => {
      const module = modules.get(body, () => new WebAssembly.Module(assemble(name, body, MOST_PAGES)));
      return new WebAssembly.Instance(module, { heap: { memory: this.#memory } }).exports.kernel as Kernel;
    });
  }

  #clearBytes(address: number, count: number): void {
    (this.#clear ??= this.compile("clear", CLEAR))(address, count);
  }

  /** The address of some bytes, which are zero unless they are to be overwritten. So is the gap behind them. */
  #reserve(bytes: number, isOverwritten: boolean): number {
    // The gap keeps equally long arrays from competing for the same cache sets.
    const address = this.#used, end = address + (Math.ceil(bytes / CACHE_LINE) + 5) * CACHE_LINE;
    if (end > HEAP_LIMIT_BYTES) {
      throw new InputError("The run needs more than 4 GB on one thread. Use fewer nodes, or more threads or ranks.");
    }
    if (end > this.#buffer.byteLength) {
      const pages = Math.min(MOST_PAGES, 2 * Math.ceil(end / PAGE_BYTES));
      this.#memory.grow(pages - this.#buffer.byteLength / PAGE_BYTES);
      this.#buffers.add(this.#buffer = this.#memory.buffer);
    }
    const from = isOverwritten ? address + bytes : address, to = Math.min(end, this.#untouched);
    if (from < to) this.#clearBytes(from, to - from);
    this.#used = end;
    this.#untouched = Math.max(this.#untouched, end);
    return address;
  }
}
