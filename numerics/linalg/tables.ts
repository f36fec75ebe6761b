// Tables of numbers, stored row after row.
import { compiled } from "../kernels/compiled.ts";

const selectIntegers = compiled(function selectIntegers(table: Int32Array, width: number, chosen: Int32Array) {
  const rows = new Int32Array(chosen.length * width);
  for (let i = 0; i < chosen.length; i++) copyRow(table, chosen[i], rows, i, width);
  return rows;
}, () => [copyRow]);

const selectFloats = compiled(function selectFloats(table: Float64Array, width: number, chosen: Int32Array) {
  const rows = new Float64Array(chosen.length * width);
  for (let i = 0; i < chosen.length; i++) copyRow(table, chosen[i], rows, i, width);
  return rows;
}, () => [copyRow]);

function copyRow<T extends Int32Array | Float64Array>(
  source: T,
  from: number,
  target: T,
  to: number,
  width: number,
): void {
  for (let k = 0; k < width; k++) target[to * width + k] = source[from * width + k];
}

/** The rows `chosen` of a table with `width` columns. */
export function selectRows<T extends Int32Array | Float64Array>(table: T, width: number, chosen: Int32Array): T {
  return (table instanceof Int32Array ? selectIntegers(table, width, chosen) : selectFloats(table, width, chosen)) as T;
}

/** Writes the rows of a table with `width` columns to the rows `places` of another. */
export const placeRows = compiled(
  function placeRows<T extends Int32Array | Float64Array>(rows: T, width: number, places: Int32Array, table: T): void {
    for (let i = 0; i < places.length; i++) copyRow(rows, i, table, places[i], width);
  },
  () => [copyRow],
);

/** A copy with `newNumbers[v]` for each value v. */
export function renumbered(values: Int32Array, newNumbers: Int32Array): Int32Array {
  return selectRows(newNumbers, 1, values);
}

const renumber = compiled(function renumber(values: Int32Array, newNumbers: Int32Array): void {
  for (let i = 0; i < values.length; i++) values[i] = newNumbers[values[i]];
});

/** Replaces each value v by `newNumbers[v]`. */
export function renumberInPlace(values: Int32Array, newNumbers: Int32Array): Int32Array {
  renumber(values, newNumbers);
  return values;
}

/** The whole numbers from `first` up to `end`. */
export const integersBetween = compiled(function integersBetween(first: number, end: number): Int32Array {
  const list = new Int32Array(end - first);
  for (let i = 0; i < list.length; i++) list[i] = first + i;
  return list;
});

/** A copy with a number added to each value. */
export const shifted = compiled(function shifted(values: Int32Array, by: number): Int32Array {
  const sums = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) sums[i] = values[i] + by;
  return sums;
});

/** For each of `count` items, its position in `order`, or -1. */
export const positionsIn = compiled(function positionsIn(order: Int32Array, count: number): Int32Array {
  const positions = new Int32Array(count).fill(-1);
  for (let i = 0; i < order.length; i++) positions[order[i]] = i;
  return positions;
});

const PAGE_BITS = 6, PAGE = 2 ** PAGE_BITS;

/** The different values of a list, none of them negative, in ascending order, and the list with their positions instead. */
export const compacted = compiled(
  function compacted(values: Int32Array): { distinct: Int32Array; positions: Int32Array } {
    let highest = 0;
    for (let i = 0; i < values.length; i++) highest = Math.max(highest, values[i]);
    // Values are marked in pages, and only the pages that are used take room.
    const pageStart = new Int32Array((highest >> PAGE_BITS) + 1);
    for (let i = 0; i < values.length; i++) pageStart[values[i] >> PAGE_BITS] = 1;
    let room = 0;
    for (let page = 0; page < pageStart.length; page++) pageStart[page] = pageStart[page] ? (room += PAGE) - PAGE : -1;
    const marks = new Int32Array(room), distinct = new Int32Array(Math.min(room, values.length));
    for (let i = 0; i < values.length; i++) marks[pageStart[values[i] >> PAGE_BITS] + (values[i] & PAGE - 1)] = 1;
    let count = 0;
    for (let page = 0; page < pageStart.length; page++) {
      for (let k = 0, first = pageStart[page]; first >= 0 && k < PAGE; k++) {
        if (marks[first + k]) distinct[marks[first + k] = count++] = page * PAGE + k;
      }
    }
    const positions = new Int32Array(values.length);
    for (let i = 0; i < values.length; i++) {
      positions[i] = marks[pageStart[values[i] >> PAGE_BITS] + (values[i] & PAGE - 1)];
    }
    return { distinct: distinct.subarray(0, count), positions };
  },
  () => [PAGE, PAGE_BITS],
);
