// Each loop nest has a small function to itself, which the engine optimises sooner: set-up runs once, from cold.
import type { Csr } from "../csr.ts";

/** A matrix of zeros with room for `entries` entries. */
export function allocateCsr(rows: number, entries: number): Csr {
  return { rowStart: new Int32Array(rows + 1), columns: new Int32Array(entries), values: new Float64Array(entries) };
}

/** The first `rows` rows, without a copy. */
export function leadingRows({ rowStart, columns, values }: Csr, rows: number): Csr {
  const end = rowStart[rows];
  return {
    rowStart: rowStart.subarray(0, rows + 1),
    columns: columns.subarray(0, end),
    values: values.subarray(0, end),
  };
}

/** The same matrix without spare room. */
export function trimmed({ rowStart, columns, values }: Csr): Csr {
  const end = rowStart[rowStart.length - 1];
  return { rowStart, columns: columns.slice(0, end), values: values.slice(0, end) };
}

/** A copy without explicit zeros. */
export function withoutZeros(matrix: Csr, rows: number): Csr {
  const copy = allocateCsr(rows, matrix.rowStart[rows]);
  copyNonZeros(matrix, copy, rows);
  return leadingRows(copy, rows);
}

function copyNonZeros({ rowStart, columns, values }: Csr, copy: Csr, rows: number): void {
  for (let row = 0, end = 0; row < rows; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (values[k] === 0) continue;
      copy.columns[end] = columns[k];
      copy.values[end++] = values[k];
    }
    copy.rowStart[row + 1] = end;
  }
}

/** The product `left * right`, where `right` has `width` columns. It may come with spare room. */
export function multiply(left: Csr, right: Csr, width: number): Csr {
  const rows = left.rowStart.length - 1;
  const slots = new Int32Array(width).fill(-1);
  // A guess and regrowth are cheaper than a pass that only counts.
  let product = allocateCsr(rows, left.rowStart[rows] + width);
  for (let row = 0; (row = multiplyRows(left, right, product, slots, row)) < rows;) {
    const larger = allocateCsr(rows, 2 * product.columns.length);
    larger.rowStart.set(product.rowStart);
    larger.columns.set(product.columns);
    larger.values.set(product.values);
    product = larger;
  }
  return product;
}

/** Goes on from `row` while a full row would still fit, and returns the first row not done. */
function multiplyRows(left: Csr, right: Csr, product: Csr, slots: Int32Array, row: number): number {
  const { rowStart: leftStart, columns: leftColumns, values: leftValues } = left;
  const { rowStart: rightStart, columns: rightColumns, values: rightValues } = right;
  const { rowStart, columns, values } = product;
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
}

/** The row of each entry. */
export function rowsOfEntries({ rowStart }: Csr): Int32Array {
  const rows = new Int32Array(rowStart[rowStart.length - 1]);
  for (let row = 0, k = 0; k < rows.length; row++) while (k < rowStart[row + 1]) rows[k++] = row;
  return rows;
}

/** The matrix with `height` rows that has the given entries, which must be distinct. */
export function fromEntries(height: number, rows: Int32Array, columns: Int32Array, values: Float64Array): Csr {
  const matrix = allocateCsr(height, rows.length);
  const next = matrix.rowStart.subarray(1);
  countOccurrences(rows, next);
  countsToStarts(next);
  placeEntries(rows, columns, values, next, matrix.columns, matrix.values);
  return matrix;
}

function countOccurrences(rows: Int32Array, counts: Int32Array): void {
  for (let k = 0; k < rows.length; k++) counts[rows[k]]++;
}

function countsToStarts(counts: Int32Array): void {
  for (let row = 0, start = 0; row < counts.length; row++) {
    const count = counts[row];
    counts[row] = start;
    start += count;
  }
}

function placeEntries(
  rows: Int32Array,
  columns: Int32Array,
  values: Float64Array,
  next: Int32Array,
  toColumns: Int32Array,
  toValues: Float64Array,
): void {
  for (let k = 0; k < rows.length; k++) {
    const slot = next[rows[k]]++;
    toColumns[slot] = columns[k];
    toValues[slot] = values[k];
  }
}
