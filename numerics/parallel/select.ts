import type { Communicator } from "./communicator.ts";

/** How many of some ascending values are below `value`. */
export function countUnder(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = low + high >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * For each of some lists that are spread over the ranks, the value that would be at `places[k]` if the whole list were
 * sorted. Each rank's part must be ascending. It bisects the range of the values. Every rank must call it.
 */
export function selectValues(
  comm: Communicator,
  lists: readonly ArrayLike<number>[],
  places: readonly number[],
): number[] {
  /** For each list, the largest value before a position and the smallest from it on. */
  const around = (positions: readonly (readonly number[])[]): number[][] => {
    const ends = Float64Array.from(
      lists.flatMap((list, k) => [list[positions[k][0] - 1] ?? -Infinity, -(list[positions[k][1]] ?? Infinity)]),
    );
    comm.reduce(ends, "max");
    return lists.map((_, k) => [ends[2 * k], -ends[2 * k + 1]]);
  };
  let ranges = around(lists.map(({ length }) => [length, 0])).map(([high, low]) => [low, high]);
  while (ranges.some(([low, high]) => low < high)) {
    const under = ranges.map(([low, high], k) =>
      countUnder(lists[k], (low + high) / 2 > low ? (low + high) / 2 : high)
    );
    const beside = around(under.map((count) => [count, count])), totals = Float64Array.from(under);
    comm.reduce(totals, "sum");
    ranges = ranges.map(([low, high], k) =>
      !(low < high) ? [low, high] : totals[k] > places[k] ? [low, beside[k][0]] : [beside[k][1], high]
    );
  }
  return ranges.map(([low]) => low);
}
