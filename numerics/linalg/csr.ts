import { compiled } from "../kernels/compiled.ts";

/** A sparse matrix in compressed rows. The columns of a row are distinct and in no particular order. */
export interface Csr {
  /** Row i has the entries from `rowStart[i]` up to `rowStart[i + 1]`. */
  readonly rowStart: Int32Array;
  /** The column of each entry. */
  readonly columns: Int32Array;
  /** The value of each entry. */
  readonly values: Float64Array;
}

/** The entry on the diagonal of each row. */
export const diagonalOf = compiled(function diagonalOf({ rowStart, columns, values }: Csr): Float64Array {
  const diagonal = new Float64Array(rowStart.length - 1);
  for (let row = 0; row < diagonal.length; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) if (columns[k] === row) diagonal[row] = values[k];
  }
  return diagonal;
});
