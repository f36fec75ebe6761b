// Tables of numbers, stored row after row.
import { TupleTable } from "../mesh/tuple_table.ts";

/** The rows `chosen` of a table with `width` columns. */
export function selectRows<T extends Int32Array | Float64Array>(table: T, width: number, chosen: Int32Array): T {
  const rows = new (table.constructor as new (length: number) => T)(chosen.length * width);
  for (let i = 0; i < chosen.length; i++) {
    for (let k = 0; k < width; k++) rows[i * width + k] = table[chosen[i] * width + k];
  }
  return rows;
}

/** Replaces each value v by `newNumbers[v]`. */
export function renumberInPlace(values: Int32Array, newNumbers: Int32Array): Int32Array {
  for (let i = 0; i < values.length; i++) values[i] = newNumbers[values[i]];
  return values;
}

/** For each of `count` items, its position in `order`, or -1. */
export function positionsIn(order: Int32Array, count: number): Int32Array {
  const positions = new Int32Array(count).fill(-1);
  for (let i = 0; i < order.length; i++) positions[order[i]] = i;
  return positions;
}

/** The different values of a list in ascending order, and the list with their positions in place of them. */
export function compacted(values: Int32Array): { distinct: Int32Array; positions: Int32Array } {
  const table = new TupleTable(values.length),
    positions = new Int32Array(values.length),
    met = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) met[positions[i] = table.find(values[i], -1, -1, true)] = values[i];
  const distinct = met.slice(0, table.size).sort();
  for (let k = 0; k < distinct.length; k++) met[table.find(distinct[k], -1, -1)] = k;
  return { distinct, positions: renumberInPlace(positions, met) };
}
