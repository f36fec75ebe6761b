// The loops that fill and empty messages. They take offsets, because making a subarray would allocate.
import type { Reduction } from "./communicator.ts";

/** Copies `count` numbers. */
export function copyNumbers(source: Float64Array, from: number, target: Float64Array, to: number, count: number): void {
  for (let i = 0; i < count; i++) target[to + i] = source[from + i];
}

/** Combines `count` numbers of `source` into `target`. A NaN on either side gives NaN. */
export function combineNumbers(
  how: Reduction,
  source: Float64Array,
  from: number,
  target: Float64Array,
  to: number,
  count: number,
): void {
  if (how === "sum") { for (let i = 0; i < count; i++) target[to + i] += source[from + i]; }
  else if (how === "min") {
    for (let i = 0; i < count; i++) {
      target[to + i] = Math.min(target[to + i], source[from + i]);
    }
  } else for (let i = 0; i < count; i++) target[to + i] = Math.max(target[to + i], source[from + i]);
}

/** Writes `count` numbers of the message made of the listed entries of `values`, from its number `first` on. */
export function packEntries(
  values: Float64Array,
  stride: number,
  entries: Int32Array,
  first: number,
  count: number,
  target: Float64Array,
  to: number,
): void {
  const end = to + count;
  let skipped = first % stride;
  for (let entry = (first - skipped) / stride; to < end; entry++) {
    let from = entries[entry] * stride + skipped;
    const stop = Math.min(end, to + stride - skipped);
    while (to < stop) target[to++] = values[from++];
    skipped = 0;
  }
}
