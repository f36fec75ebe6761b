/** A sparse matrix in compressed rows. The columns of a row are distinct and in no particular order. */
export interface Csr {
  /** Row i has the entries from `rowStart[i]` up to `rowStart[i + 1]`. */
  readonly rowStart: Int32Array;
  /** The column of each entry. */
  readonly columns: Int32Array;
  /** The value of each entry. */
  readonly values: Float64Array;
}
