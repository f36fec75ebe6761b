import type { Heap } from "../kernels/heap.ts";
import { Matrix } from "./matrix.ts";

// Rows of congruent patches differ by the round-off in their coordinates, which this covers up to a few thousand cells
// a side.
const SAME_ROW = 2e-12;
// A mesh with more kinds of rows than this is not regular, and the search stops.
const MOST_KINDS = 2000;

function rowKey(values: Float64Array, from: number, to: number): number {
  let key = 0;
  for (let k = from; k < to; k++) key += (Math.abs(values[k]) + values[k] / 2) * (1.618 + k - from);
  const binade = 2 ** Math.round(Math.log2(key) + 0.2371);
  return key === 0 ? 0 : binade * Math.fround(key / binade);
}

function areSame(values: Float64Array, a: number, b: number, length: number): boolean {
  let size = 0, difference = 0;
  for (let k = 0; k < length; k++) {
    size += Math.abs(values[a + k]);
    difference += Math.abs(values[a + k] - values[b + k]);
  }
  return difference <= SAME_ROW * size;
}

/**
 * A copy of a matrix in which equal rows share their numbers. On a regular mesh the copy fits in the cache, which
 * matters because products are bound by memory traffic. Its values must not be changed.
 */
export function withSharedRows(heap: Heap, { pattern, values }: Pick<Matrix, "pattern" | "values">): Matrix {
  const { rows, start } = pattern, offsets = new Int32Array(rows), isStored = new Uint8Array(rows);
  const kinds = new Map<number, number[]>();
  let stored = 0, kindCount = 0;
  for (let row = 0; row < rows; row++) {
    const from = start[row], length = start[row + 1] - from;
    let twin = -1;
    if (kindCount < MOST_KINDS) {
      const key = rowKey(values, from, from + length), candidates = kinds.get(key) ?? [];
      for (let c = 0; c < candidates.length && twin < 0; c++) {
        const other = candidates[c];
        if (start[other + 1] - start[other] === length && areSame(values, from, start[other], length)) twin = other;
      }
      if (twin < 0) {
        kinds.set(key, [...candidates, row]);
        kindCount++;
      }
    }
    offsets[row] = twin < 0 ? stored : offsets[twin];
    if (twin < 0) [isStored[row], stored] = [1, stored + length];
  }
  const table = heap.floats(stored);
  for (let row = 0; row < rows; row++) {
    if (isStored[row]) { for (let k = start[row], to = offsets[row]; k < start[row + 1];) table[to++] = values[k++]; }
  }
  return new Matrix(heap, pattern, table, offsets);
}
