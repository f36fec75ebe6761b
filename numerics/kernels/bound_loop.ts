import type { Heap } from "./heap.ts";
import { type Argument, Frame } from "./loops/frame.ts";
import { FEWEST_NUMBERS, type Outer, parsed, translationOf, typeOf } from "./loops/translations.ts";
import { FINISHED } from "./loops/translator.ts";

/** Strides and the like gain from being constants. Counts and addresses would give each mesh a kernel of its own. */
const LARGEST_CONSTANT = 64;

const isConstant = (value: Argument): value is number =>
  typeof value === "number" && typeOf(value) === "i32" && Math.abs(value) <= LARGEST_CONSTANT;

/**
 * A loop like those of `compiled`, for work in every step. The members of its first argument are `given` once, and the
 * arrays among them must be in the heap. It changes none of the numbers, makes no arrays, and may return a number.
 */
export function boundLoop<Given extends { [Name in keyof Given]: Argument }>(
  heap: Heap,
  loop: (given: Given) => number | void,
  given: NoInfer<Given>,
  outer: Outer = () => [],
): () => number {
  const sizes = Object.values<Argument>(given).map((value) => typeof value === "number" ? 0 : value.length);
  if (Math.max(...sizes) < FEWEST_NUMBERS) return () => loop(given) ?? 0;
  const values = parsed(loop).parameters.map(({ name, member }): Argument => {
    const value: Argument = given[member as keyof Given];
    if (typeof value === "number" || heap.holds(value)) return value;
    throw new Error(`The loop ${loop.name} needs ${name} in the heap.`);
  });
  const translation = translationOf(loop, values.map((value) => isConstant(value) ? value : typeOf(value)), outer);
  const kernel = heap.compile(loop.name, translation.text), frame = new Frame(heap, translation.localCount);
  const result = translation.results.get(""), address = frame.reals.byteOffset;
  values.filter((value) => !isConstant(value)).forEach((value, k) => frame.write(translation.parameters[k], value));
  return () => {
    while (kernel(address) !== FINISHED);
    return result ? frame.read(result) as number : 0;
  };
}
