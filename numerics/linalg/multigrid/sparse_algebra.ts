import { type Arrays, compiled, ORDINARY } from "../../kernels/compiled.ts";
import type { Csr } from "../csr.ts";

/** An entry below this share of the sum of its row's sizes is what assembly leaves of a zero. */
const ROUND_OFF = 4e-15;

/** A matrix of zeros with room for `entries` entries. */
export function allocateCsr(rows: number, entries: number, arrays = ORDINARY): Csr {
  return { rowStart: arrays.integers(rows + 1), columns: arrays.integers(entries), values: arrays.floats(entries) };
}

/** A copy without spare room. */
export function copyCsr({ rowStart, columns, values }: Csr, arrays = ORDINARY): Csr {
  const end = rowStart[rowStart.length - 1];
  return {
    rowStart: arrays.integers(rowStart),
    columns: arrays.integers(columns.subarray(0, end)),
    values: arrays.floats(values.subarray(0, end)),
  };
}

/** A copy of the first `rows` rows without explicit zeros. */
export const withoutZeros = compiled(
  function withoutZeros({ rowStart: start, columns: allColumns, values: allValues }: Csr, rows: number): Csr {
    const rowStart = new Int32Array(rows + 1),
      columns = new Int32Array(start[rows]),
      values = new Float64Array(start[rows]);
    let end = 0;
    for (let row = 0; row < rows; row++) {
      let size = 0;
      for (let k = start[row]; k < start[row + 1]; k++) size += Math.abs(allValues[k]);
      const least = size < Infinity ? ROUND_OFF * size : 0;
      for (let k = start[row]; k < start[row + 1]; k++) {
        if (Math.abs(allValues[k]) <= least) continue;
        columns[end] = allColumns[k];
        values[end++] = allValues[k];
      }
      rowStart[row + 1] = end;
    }
    return { rowStart, columns: columns.subarray(0, end), values: values.subarray(0, end) };
  },
  () => [ROUND_OFF],
);

/** The product `left * right`, where `right` has `width` columns. It may come with spare room. */
export function multiply(left: Csr, right: Csr, width: number, arrays: Arrays): Csr {
  const rows = left.rowStart.length - 1;
  const slots = arrays.integers(width).fill(-1);
  // A guess and regrowth are cheaper than a pass that only counts.
  let product = allocateCsr(rows, Math.ceil(1.25 * left.rowStart[rows]) + width, arrays);
  for (let row = 0; (row = multiplyRows(left, right, product, slots, row)) < rows;) {
    const larger = allocateCsr(rows, Math.ceil(1.5 * product.columns.length), arrays);
    larger.rowStart.set(product.rowStart);
    larger.columns.set(product.columns);
    larger.values.set(product.values);
    product = larger;
  }
  return product;
}

/** Goes on from `row` while a full row would still fit, and returns the first row not done. */
const multiplyRows = compiled(function multiplyRows(
  { rowStart: leftStart, columns: leftColumns, values: leftValues }: Csr,
  { rowStart: rightStart, columns: rightColumns, values: rightValues }: Csr,
  { rowStart, columns, values }: Csr,
  slots: Int32Array,
  row: number,
): number {
  const rows = leftStart.length - 1, lastSafeStart = columns.length - slots.length;
  for (; row < rows && rowStart[row] <= lastSafeStart; row++) {
    const start = rowStart[row];
    let end = start;
    for (let k = leftStart[row], leftEnd = leftStart[row + 1]; k < leftEnd; k++) {
      const middle = leftColumns[k], factor = leftValues[k];
      for (let m = rightStart[middle], rightEnd = rightStart[middle + 1]; m < rightEnd; m++) {
        const column = rightColumns[m];
        let slot = slots[column];
        if (slot < start) {
          slots[column] = slot = end++;
          columns[slot] = column;
        }
        values[slot] += factor * rightValues[m];
      }
    }
    rowStart[row + 1] = end;
  }
  return row;
});

/** The transpose of a matrix with `width` columns. */
export const transpose = compiled(
  function transpose({ rowStart: start, columns: oldColumns, values: oldValues }: Csr, width: number): Csr {
    const entries = start[start.length - 1], next = new Int32Array(width + 2);
    const columns = new Int32Array(entries), values = new Float64Array(entries);
    for (let k = 0; k < entries; k++) next[oldColumns[k] + 2]++;
    for (let column = 0; column < width; column++) next[column + 2] += next[column + 1];
    for (let row = 0; row + 1 < start.length; row++) {
      for (let k = start[row]; k < start[row + 1]; k++) {
        const slot = next[oldColumns[k] + 1]++;
        columns[slot] = row;
        values[slot] = oldValues[k];
      }
    }
    return { rowStart: next.subarray(0, width + 1), columns, values };
  },
);

/** The first `rows` rows of a matrix, with more entries at their ends: a row, a column and a value for each. */
export const withEntries = compiled(
  function withEntries(
    { rowStart: start, columns: oldColumns, values: oldValues }: Csr,
    rows: number,
    added: Float64Array,
  ): Csr {
    const entries = start[rows] + (added.length / 3 | 0), next = new Int32Array(rows + 1);
    const columns = new Int32Array(entries), values = new Float64Array(entries);
    for (let at = 0; at < added.length; at += 3) next[(added[at] | 0) + 1]++;
    for (let row = 0, end = 0; row < rows; row++) {
      for (let k = start[row]; k < start[row + 1]; k++, end++) columns[end] = oldColumns[k], values[end] = oldValues[k];
      const more = next[row + 1];
      next[row + 1] = end;
      end += more;
    }
    for (let at = 0; at < added.length; at += 3) {
      const slot = next[(added[at] | 0) + 1]++;
      columns[slot] = added[at + 1];
      values[slot] = added[at + 2];
    }
    return { rowStart: next, columns, values };
  },
);
