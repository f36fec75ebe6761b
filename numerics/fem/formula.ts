import { formulaKernel, type Shape } from "../kernels/formula.ts";
import type { Heap, Kernel } from "../kernels/heap.ts";
import { type Column, Field } from "../linalg/field.ts";
import { recall } from "../support/recall.ts";
import type { Operators } from "./operators.ts";

/** What a name in a formula stands for. A field wider than 1 is the list of its components. */
export type Operand = number | boolean | Field | Column | Float64Array | readonly Operand[];

/**
 * Evaluates a formula at the owned nodes, at those from `first` up to `end`, or at a list of different ones. What is `given` may change from call to
 * call, but not its shape. Returns this rank's totals, in an object that it reuses.
 */
export type Formula = (
  given?: Readonly<Record<string, Operand>>,
  first?: number | Int32Array,
  end?: number,
) => Readonly<Record<string, number>>;

const NOTHING = {};

/** A compiled formula, and the tables from which it reads its arrays' addresses and its numbers. */
class BoundKernel {
  readonly totals: Record<string, number> = {};
  readonly #kernel: Kernel;
  readonly #arrays: Float64Array[] = [];
  readonly #strides: number[] = [];
  readonly #addresses: Int32Array;
  /** The numbers that each call brings, followed by the totals. */
  readonly #numbers: Float64Array;
  readonly #numberCount: number;
  readonly #givenNames: string[];
  readonly #totalNames: string[];
  readonly #fixedArrays: number;
  readonly #fixedNodes: number;
  #nextArray = 0;
  #nextNumber = 0;

  constructor(
    heap: Heap,
    text: string,
    fixed: Record<string, Operand>,
    given: Record<string, Operand>,
    isListed: boolean,
  ) {
    const shapesOf = (operands: Record<string, Operand>, isFixed: boolean): [string, Shape][] =>
      Object.entries(operands).map(([name, operand]) => [name, this.#shapeOf(name, operand, isFixed)]);
    const fixedShapes = shapesOf(fixed, true);
    this.#fixedArrays = this.#arrays.length;
    this.#fixedNodes = Math.min(...this.#arrays.map(({ length }, k) => length / this.#strides[k]));
    const shapes = new Map([...fixedShapes, ...shapesOf(given, false)]);
    const { kernel, totals } = recall(
      formulaKernel,
      text,
      shapes,
      this.#strides,
      this.#numberCount = this.#nextNumber,
      isListed,
    );
    this.#kernel = heap.compile(`formula_${text.match(/\w+/)}`, kernel);
    this.#addresses = heap.integers(this.#arrays.map(({ byteOffset }) => byteOffset));
    this.#numbers = heap.floats(this.#numberCount + totals.length);
    this.#givenNames = Object.keys(given);
    this.#totalNames = totals;
  }

  #shapeOf(name: string, operand: Operand, isFixed: boolean): Shape {
    if (typeof operand === "number" || typeof operand === "boolean") {
      return isFixed ? Number(operand) : { number: this.#nextNumber++ };
    }
    if (Array.isArray(operand)) return operand.map((item) => this.#shapeOf(name, item, isFixed));
    const { data, stride, offset = 0 } = columnOf(operand) ?? {};
    if (!(data?.buffer instanceof SharedArrayBuffer)) {
      throw new Error(`A formula's "${name}" must be a number, a field, an array of the operators, or a list of them.`);
    }
    if (!isFixed || !this.#arrays.includes(data)) this.#strides[this.#arrays.push(data) - 1] = stride;
    const array = this.#arrays.lastIndexOf(data);
    if (!(operand instanceof Field) || operand.width === 1) return { array, offset, stride };
    return Array.from({ length: operand.width }, (_, offset) => ({ array, offset, stride }));
  }

  /** The nodes go from `first` up to `end`. If there is a `list` of some of them, it is in the heap. */
  run(given: Readonly<Record<string, Operand>>, first: number, end: number, list?: Int32Array): void {
    const numbers = this.#numbers, count = this.#numberCount, names = this.#totalNames;
    this.#nextArray = this.#fixedArrays;
    this.#nextNumber = 0;
    for (const name of this.#givenNames) this.#bind(given[name], end);
    // The kernel trusts its addresses.
    if (this.#nextArray !== this.#strides.length || this.#nextNumber !== count) throw changedShape();
    if (first < 0 || end > this.#fixedNodes) throw outOfRange(end);
    const from = list ? list.byteOffset : first, to = list ? from + list.byteLength : end;
    this.#kernel(from, to, this.#addresses.byteOffset, numbers.byteOffset, numbers.byteOffset + 8 * count);
    for (let k = 0; k < names.length; k++) this.totals[names[k]] = numbers[count + k];
  }

  #bind(operand: Operand, end: number): void {
    if (typeof operand === "number" || typeof operand === "boolean") this.#numbers[this.#nextNumber++] = +operand;
    else if (Array.isArray(operand)) { for (const item of operand) this.#bind(item, end); }
    else {
      const { data, stride } = columnOf(operand) ?? {};
      if (stride !== this.#strides[this.#nextArray] || !(data?.buffer instanceof SharedArrayBuffer)) {
        throw changedShape();
      }
      if (end * stride > data.length) throw outOfRange(end);
      this.#addresses[this.#nextArray++] = data.byteOffset;
    }
  }
}

const columnOf = (operand: Operand): Column =>
  operand instanceof Float64Array ? { data: operand, stride: 1, offset: 0 } : operand as Column;
const changedShape = (): Error => new Error("A formula must be given the same names and shapes in every call.");
const outOfRange = (end: number): Error => new Error(`A formula runs to node ${end}, which not all its arrays have.`);

/**
 * Compiles lines that hold at each node, which then run several times faster than a loop in TypeScript.
 *
 * Each is `name = expression`, which sets an operand or names a value for later lines, or `name += expression` for a
 * sum over the nodes, or `name max= expression` for the largest. An expression has + - * /, whole powers ^, `a < b ? c : d`, min, max, abs and sqrt. Lists
 * combine item by item, and sum, largest and dot act on the innermost ones. Numbers in `fixed` are constants.
 */
export function formula(operators: Operators, text: string, fixed: Readonly<Record<string, Operand>> = {}): Formula {
  const { heap, owned, total } = operators.nodes;
  let ranged: BoundKernel | undefined, listed: BoundKernel | undefined, room: Int32Array | undefined;
  return (given = NOTHING, first = 0, end = owned) => {
    if (typeof first === "number") {
      (ranged ??= new BoundKernel(heap, text, fixed, given, false)).run(given, first, end);
      return ranged.totals;
    }
    const needed = nodesNeededBy(first);
    if (first.length > total) throw new Error("A formula's list has more nodes than the mesh.");
    const list = heap.holds(first) ? first : (room ??= heap.integers(total)).subarray(0, first.length);
    if (list !== first) list.set(first);
    (listed ??= new BoundKernel(heap, text, fixed, given, true)).run(given, 0, needed, list);
    return listed.totals;
  };
}

/** One more than the last node of a list. One that is negative counts as beyond every array. */
function nodesNeededBy(list: Int32Array): number {
  let last = -1;
  for (let n = 0; n < list.length; n++) if (list[n] >>> 0 > last) last = list[n] >>> 0;
  return last + 1;
}
