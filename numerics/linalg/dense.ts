/** A small square matrix from its entries, row after row. */
export function denseMatrix(size: number, entry: (row: number, column: number) => number): Float64Array {
  return Float64Array.from({ length: size * size }, (_, i) => entry(Math.floor(i / size), i % size));
}

/** The inverse of a small square matrix, by Gauss-Jordan elimination with row pivoting. */
export function invert(matrix: ArrayLike<number>): Float64Array {
  const n = Math.sqrt(matrix.length);
  const left = Float64Array.from(matrix), right = denseMatrix(n, (i, j) => i === j ? 1 : 0);
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(left[i * n + k]) > Math.abs(left[best * n + k])) best = i;
    const pivot = left[best * n + k];
    for (let j = 0; j < n; j++) {
      const l = left[best * n + j] / pivot, r = right[best * n + j] / pivot;
      left[best * n + j] = left[k * n + j];
      right[best * n + j] = right[k * n + j];
      left[k * n + j] = l;
      right[k * n + j] = r;
    }
    for (let i = 0; i < n; i++) {
      const factor = i === k ? 0 : left[i * n + k];
      for (let j = 0; j < n; j++) {
        left[i * n + j] -= factor * left[k * n + j];
        right[i * n + j] -= factor * right[k * n + j];
      }
    }
  }
  return right;
}
