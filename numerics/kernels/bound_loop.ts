import { Frame, namesIn, type Outer, parsed } from "./compiled.ts";
import type { Heap } from "./heap.ts";
import { elementNamed, type NumberArray } from "./loops/arrays.ts";
import { FINISHED, translate } from "./loops/translator.ts";

/** With no longer array than this, translating takes longer than it saves. */
const FEWEST_NUMBERS = 3000;

/**
 * A loop like those of `compiled`, for work in every step. The members of its first argument are `given` once: the
 * numbers become constants, and the arrays must be in the heap. It makes no arrays, and may return a number.
 */
export function boundLoop<Given extends { [Name in keyof Given]: number | NumberArray }>(
  heap: Heap,
  loop: (given: Given) => number | void,
  given: NoInfer<Given>,
  outer: Outer = () => [],
): () => number {
  const sizes = Object.values<number | NumberArray>(given).map((value) => typeof value === "number" ? 0 : value.length);
  if (Math.max(...sizes) < FEWEST_NUMBERS) return () => loop(given) ?? 0;
  const { parameters: all, body } = parsed(loop), constants = new Map(namesIn(outer)), arrays: NumberArray[] = [];
  const parameters = all.filter(({ name, member }) => {
    const value: number | NumberArray = given[member as keyof Given];
    if (typeof value === "number") return !constants.set(name, value);
    if (!heap.holds(value)) throw new Error(`The loop ${loop.name} needs ${name} in the heap.`);
    return arrays.push(value);
  });
  const translation = translate({ parameters, body }, arrays.map((a) => elementNamed(a.constructor.name)), constants);
  const kernel = heap.compile(loop.name, translation.text), frame = new Frame(heap, translation.localCount);
  const result = translation.results.get(""), address = frame.reals.byteOffset;
  arrays.forEach((array, k) => frame.write(translation.parameters[k], array));
  return () => {
    while (kernel(address) !== FINISHED);
    return result ? frame.read(result) as number : 0;
  };
}
