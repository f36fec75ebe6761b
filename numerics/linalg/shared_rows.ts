import { compiled } from "../kernels/compiled.ts";
import type { Heap } from "../kernels/heap.ts";
import { Matrix } from "./matrix.ts";
import type { Pattern } from "./pattern.ts";

// Rows of congruent patches differ by the round-off in their coordinates, which this covers up to a few thousand cells
// a side.
const SAME_ROW = 2e-12;
// A mesh is not regular if its rows of new kinds outnumber those of known kinds by this many, and the search stops.
const MOST_SURPLUS = 4000;
const FEWEST_BUCKETS = 8192;

/** A number that equal rows share up to round-off. */
function rowKey(values: Float64Array, from: number, to: number): number {
  let key = 0;
  for (let k = from; k < to; k++) key += (Math.abs(values[k]) + values[k] / 2) * (1.618 + k - from);
  return key;
}

function areTwins(start: Int32Array, values: Float64Array, row: number, other: number): boolean {
  const a = start[row], b = start[other], length = start[row + 1] - a;
  if (start[other + 1] - b !== length) return false;
  let size = 0, difference = 0;
  for (let k = 0; k < length; k++) {
    size += Math.abs(values[a + k]);
    difference += Math.abs(values[a + k] - values[b + k]);
  }
  return difference <= SAME_ROW * size;
}

/** A key's bucket, by its first few digits whatever its size, since the cells of a refined mesh differ widely. */
function bucketOf(key: number, mask: number): number {
  while (key > 0 && key < 16) key *= 17.3;
  while (key > 1024 && key < Infinity) key /= 17.3;
  return (key - Math.floor(key)) * (mask + 1) & mask;
}

/** Where each row's values are to be stored, and how many values that makes. Equal rows get one place. */
const findOffsets = compiled(function findOffsets({ rows, start }: Pattern, values: Float64Array) {
  let mask = FEWEST_BUCKETS - 1, stored = 0;
  while (mask < rows) mask = 2 * mask + 1;
  // A bucket holds one more than the first row of a kind.
  const offsets = new Int32Array(rows), buckets = new Int32Array(mask + 1);
  for (let row = 0, twin = -1, kinds = 0, scale = 0; row < rows; row++) {
    if (2 * kinds - row > MOST_SURPLUS) twin = -1;
    // On a grid most rows are like the one before.
    else if (twin < 0 || !areTwins(start, values, row, twin)) {
      const key = rowKey(values, start[row], start[row + 1]);
      // The factor is nothing special, and moves a grid's round numbers away from the edges of the buckets.
      if (scale === 0 && key > 0) scale = 117.86123456 / key;
      let bucket = bucketOf(key * scale, mask);
      while (buckets[bucket] > 0 && !areTwins(start, values, row, buckets[bucket] - 1)) bucket = bucket + 1 & mask;
      if (buckets[bucket] === 0) buckets[bucket] = row + 1;
      twin = buckets[bucket] - 1;
    }
    if (twin >= 0 && twin < row) offsets[row] = offsets[twin];
    else offsets[row] = stored, stored += start[row + 1] - start[row], kinds++;
  }
  return { offsets, stored };
}, () => [areTwins, bucketOf, rowKey, FEWEST_BUCKETS, MOST_SURPLUS, SAME_ROW]);

const storeRows = compiled(
  function storeRows({ rows, start }: Pattern, values: Float64Array, offsets: Int32Array, table: Float64Array): void {
    for (let row = 0, to = 0; row < rows && to < table.length; row++) {
      if (offsets[row] === to) { for (let k = start[row]; k < start[row + 1]; k++) table[to++] = values[k]; }
    }
  },
);

/**
 * A copy of a matrix in which equal rows share their numbers. On a regular mesh the copy fits in the cache, which
 * matters because products are bound by memory traffic. Its values must not be changed.
 */
export function withSharedRows(heap: Heap, { pattern, values }: Pick<Matrix, "pattern" | "values">): Matrix {
  const { offsets, stored } = findOffsets(pattern, values), table = heap.floats(stored);
  storeRows(pattern, values, offsets, table);
  return new Matrix(heap, pattern, table, offsets);
}
