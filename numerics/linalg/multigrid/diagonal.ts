import { compiled } from "../../kernels/compiled.ts";
import type { Csr } from "../csr.ts";

/** Far above the round-off of assembly, even where coordinates are much larger than cells. */
const ROW_SUM_TOLERANCE = 1e-6;

/** The first row that is not finite, has a negative diagonal or does not sum to zero; -1 if all suit a Laplacian. */
export const firstUnsuitableRow = compiled(function firstUnsuitableRow({ rowStart, columns, values }: Csr): number {
  for (let row = 0; row < rowStart.length - 1; row++) {
    let sum = 0, diagonal = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      sum += values[k];
      if (columns[k] === row) diagonal += values[k];
    }
    if (!(Math.abs(sum) <= ROW_SUM_TOLERANCE * diagonal && diagonal < Infinity)) return row;
    if (diagonal === 0 && rowStart[row + 1] > rowStart[row]) return row;
  }
  return -1;
}, () => [ROW_SUM_TOLERANCE]);

/**
 * Resets the diagonal so that rows sum to zero. This keeps round-off from piling up level by level, and gives a piece
 * that has shrunk to one unknown an exact zero in place of noise.
 */
export const balanceDiagonal = compiled(function balanceDiagonal({ rowStart, columns, values }: Csr): void {
  for (let row = 0; row < rowStart.length - 1; row++) {
    let sum = 0, slot = -1;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (columns[k] === row) slot = k;
      else sum -= values[k];
    }
    if (slot >= 0) values[slot] = sum;
  }
});

/** One over the diagonal, and zero for an unknown that is coupled to nothing. */
export const invertDiagonal = compiled(function invertDiagonal({ rowStart, columns, values }: Csr): Float64Array {
  const inverse = new Float64Array(rowStart.length - 1);
  for (let row = 0; row < inverse.length; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (columns[k] === row && values[k] > 0) inverse[row] = 1 / values[k];
    }
  }
  return inverse;
});
