import type { Heap } from "../heap.ts";
import { elementNamed, ELEMENTS, type NumberArray } from "./arrays.ts";
import type { Variable } from "./scope.ts";

export type Argument = number | NumberArray;

/** The variables of a running kernel, and the arrays that they point to. */
export class Frame {
  readonly reals: Float64Array;
  readonly integers: Int32Array;

  constructor(readonly heap: Heap, localCount: number) {
    this.reals = heap.floats(localCount);
    this.integers = new Int32Array(this.reals.buffer, this.reals.byteOffset, 2 * localCount);
  }

  write({ local, value: { type } }: Variable, value: Argument): void {
    if (typeof value !== "number") this.integers.set([value.byteOffset, 0, value.length], 2 * local);
    else if (type === "f64") this.reals[local] = value;
    else this.integers[2 * local] = value;
  }

  /** A number, or a copy of an array. */
  read({ local, value: { type } }: Variable): Argument {
    if (type === "i32" || type === "f64") return type === "f64" ? this.reals[local] : this.integers[2 * local];
    const { buffer } = this.heap.floats(0), address = this.integers[2 * local] >>> 0;
    return new ELEMENTS[type].make(buffer as ArrayBuffer, address, this.integers[2 * local + 2]).slice();
  }

  /** Gives a variable a copy of an array, or else as many zeros as the kernel has asked for. */
  allocate(variable: Variable, from: Argument = this.integers[2 * variable.local + 2]): NumberArray {
    const array = this.heap.array<NumberArray>(ELEMENTS[elementNamed(variable.value.type)].make, from);
    this.write(variable, array);
    return array;
  }
}
