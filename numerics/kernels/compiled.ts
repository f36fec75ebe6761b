// Set-up runs each of its loops once, and the engine takes longer to optimise such a loop than to run it. So these
// loops, which are plain TypeScript, are translated to WebAssembly, which needs no warming up.
import type { Heap, Kernel } from "./heap.ts";
import { ELEMENTS, type NumberArray } from "./loops/arrays.ts";
import { type Argument, Frame } from "./loops/frame.ts";
import { type AnyFunction, FEWEST_NUMBERS, type Outer, parsed, translationOf, typeOf } from "./loops/translations.ts";
import { FINISHED, type Translation } from "./loops/translator.ts";

/** More would leave a rank that reads a whole mesh with a heap that is larger than its part needs. */
const MOST_BYTES_COPIED = 1 << 27;
/** A heap that is nearly full is left to the fields. */
const LEAST_BYTES_FREE = 1 << 30;

let host: WeakRef<Heap> | undefined;

/** From now on, this thread's compiled loops work in the free part of a heap, whose pages its fields will need anyway. */
export function hostLoopsIn(heap: Heap | undefined): void {
  host = heap && new WeakRef(heap);
}

function roomyHost(): Heap | undefined {
  const heap = host?.deref();
  return heap && heap.freeBytes >= LEAST_BYTES_FREE ? heap : undefined;
}

/** Makes arrays of zeros, or copies. */
export type Arrays = Pick<Heap, "floats" | "integers">;

/** Arrays that last as long as they are used. */
export const ORDINARY: Arrays = {
  floats: (from) => new Float64Array(from as ArrayLike<number>),
  integers: (from) => new Int32Array(from as ArrayLike<number>),
};

/** Arrays that compiled loops use without copying. Until they are disposed of, nothing that lasts may be made in the heap. */
export function workArrays(): Arrays & Disposable {
  const heap = roomyHost(), arrays = heap ?? ORDINARY, scope = heap?.temporarily();
  return {
    floats: (from) => arrays.floats(from),
    integers: (from) => arrays.integers(from),
    [Symbol.dispose]: () => scope?.[Symbol.dispose](),
  };
}

function isOtherList(value: Argument): boolean {
  return typeof value === "object" && "length" in value && !Object.hasOwn(ELEMENTS, value.constructor.name);
}

/** A guess at the work that an argument makes. A number may be a count. */
function countNumbers(value: unknown): number {
  if (typeof value === "number") return Number.isInteger(value) ? value : 0;
  if (ArrayBuffer.isView(value)) return (value as NumberArray).length;
  return Object.values(value as object).reduce((sum, part) => sum + (part?.length ?? 0), 0);
}

function run(heap: Heap, kernel: Kernel, translation: Translation, values: readonly Argument[]): unknown {
  using _ = heap.temporarily();
  const { parameters, written, allocations, results } = translation, frame = new Frame(heap, translation.localCount);
  const copies = new Map<Argument, NumberArray>();
  values.forEach((value, k) => {
    if (typeof value === "number" || heap.holds(value)) frame.write(parameters[k], value);
    else if (copies.has(value)) frame.write(parameters[k], copies.get(value)!);
    else copies.set(value, frame.allocate(parameters[k], value));
  });
  for (let stage; (stage = kernel(frame.reals.byteOffset)) !== FINISHED;) {
    if (allocations.has(stage)) frame.allocate(allocations.get(stage)!);
  }
  values.forEach((value, k) => written.has(k) && copies.has(value) && (value as NumberArray).set(copies.get(value)!));
  if (results.size === 0) return;
  if (results.has("")) return frame.read(results.get("")!);
  return Object.fromEntries(Array.from(results, ([key, variable]) => [key, frame.read(variable)]));
}

/**
 * The same function, which runs as WebAssembly if its arrays are large and the thread has a heap to host it.
 *
 * It may use numbers, Uint8Array, Int32Array and Float64Array, and take and return these or flat objects of them. The
 * constants and functions that it uses from outside, and those that they use, must be listed: `() => [LIMIT, helper]`.
 * It makes new arrays only outside its loops, branches and helpers. `&&` and `||` are for conditions, which `Number`
 * turns into 0 or 1. Nothing checks that its indices are in range, that sums and products of whole numbers fit 32 bits,
 * or that an array that it writes to overlaps no other. Its outermost loops should be its long ones, as it is optimised
 * between their turns.
 */
export function compiled<Loop extends AnyFunction>(loop: Loop, outer: Outer = () => []): Loop {
  return ((...args: never[]): unknown => {
    const heap = roomyHost();
    if (!heap || args.reduce((sum, arg) => sum + countNumbers(arg), 0) < FEWEST_NUMBERS) return loop(...args);
    const values: Argument[] = parsed(loop).parameters.map(({ position, member }) =>
      member ? args[position][member] : args[position]
    );
    // A user's mesh may have other kinds of lists.
    if (values.some(isOtherList)) return loop(...args);
    let bytes = 0;
    for (const value of values) if (typeof value !== "number" && !heap.holds(value)) bytes += value.byteLength;
    if (bytes > MOST_BYTES_COPIED) return loop(...args);
    const translation = translationOf(loop, values.map(typeOf), outer);
    return run(heap, heap.compile(loop.name || "loop", translation.text), translation, values);
  }) as Loop;
}
