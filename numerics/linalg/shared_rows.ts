import type { Heap } from "../kernels/heap.ts";
import { Matrix } from "./matrix.ts";

// Rows of congruent patches differ by the round-off in their coordinates, which this covers up to a few thousand cells
// a side.
const SAME_ROW = 2e-12;
// A mesh with more kinds of rows than this is not regular, and the search stops.
const MOST_KINDS = 2000;

const rounded = new Float64Array(1), roundedBits = new Int32Array(rounded.buffer);

/** A number that equal rows share, unless round-off happens to put them on two sides of a rounding. */
function rowKey(values: Float64Array, from: number, to: number): number {
  let key = 0;
  for (let k = from; k < to; k++) key += (Math.abs(values[k]) + values[k] / 2) * (1.618 + k - from);
  // The factor is nothing special, and moves a grid's round numbers away from the roundings.
  rounded[0] = 1.1786 * key;
  return roundedBits[1] >> 1;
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
  const isTwin = (row: number, other: number): boolean =>
    start[other + 1] - start[other] === start[row + 1] - start[row] &&
    areSame(values, start[row], start[other], start[row + 1] - start[row]);
  let stored = 0, kindCount = 0;
  // On a grid most rows are like the one before.
  for (let row = 0, twin = -1; row < rows; row++) {
    if (kindCount === MOST_KINDS) twin = -1;
    else if (twin < 0 || !isTwin(row, twin)) {
      const key = rowKey(values, start[row], start[row + 1]), candidates = kinds.get(key) ?? [];
      twin = candidates.find((other) => isTwin(row, other)) ?? row;
      if (twin === row) kinds.set(key, [...candidates, row]), kindCount++;
    }
    if (twin >= 0 && twin < row) offsets[row] = offsets[twin];
    else offsets[row] = stored, isStored[row] = 1, stored += start[row + 1] - start[row];
  }
  const table = heap.floats(stored);
  for (let row = 0; row < rows; row++) {
    if (isStored[row]) { for (let k = start[row], to = offsets[row]; k < start[row + 1];) table[to++] = values[k++]; }
  }
  return new Matrix(heap, pattern, table, offsets);
}
