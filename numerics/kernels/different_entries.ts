import { range } from "./wat.ts";

/** Entries of a reference matrix are equal if they differ by this share of its largest. */
const SAME_ENTRY = 1e-14;

/** The different entries of some matrices, taken together and up to their sign. */
export interface Entries {
  /** For each of them, its value in each matrix. */
  readonly values: number[][];
  /** For each place in the matrices, one more than the entry's number, times its sign. Zero for zeros. */
  readonly codes: number[];
}

export function differentEntries(references: readonly ArrayLike<number>[]): Entries {
  const tolerance = SAME_ENTRY * Math.max(...references.flatMap((reference) => Array.from(reference, Math.abs)));
  const values: number[][] = [],
    codes = range(references[0].length).map((place) => {
      const own = references.map((reference) => reference[place]);
      if (own.every((value) => Math.abs(value) <= tolerance)) return 0;
      for (const sign of [1, -1]) {
        const found = values.findIndex((other) =>
          other.every((value, t) => Math.abs(sign * value - own[t]) <= tolerance)
        );
        if (found >= 0) return sign * (found + 1);
      }
      return values.push(own);
    });
  return { values, codes };
}
