import { RunError } from "../../support/errors.ts";

/**
 * The pseudo-inverse of a dense Laplacian. The null space comes from the connected pieces and not from small
 * eigenvalues, so no threshold is involved: one unknown of each piece is grounded, and the means are projected out.
 */
export function laplacianPseudoInverse(matrix: Float64Array, size: number): Float64Array {
  const pieces = connectedPieces(matrix, size);
  const inverse = matrix.slice();
  for (const [grounded, ...others] of pieces) {
    for (let i = 0; i < size; i++) inverse[grounded * size + i] = inverse[i * size + grounded] = 0;
    for (const pivot of others) eliminate(inverse, size, pivot);
  }
  for (const piece of pieces) {
    for (const i of piece) removeMean(inverse, piece, i * size, 1);
    for (const i of piece) removeMean(inverse, piece, i, size);
  }
  return inverse;
}

function connectedPieces(matrix: Float64Array, size: number): number[][] {
  const pieces: number[][] = [];
  const seen = new Uint8Array(size);
  for (let seed = 0; seed < size; seed++) {
    if (seen[seed]) continue;
    seen[seed] = 1;
    const piece = [seed];
    for (const i of piece) {
      for (let j = 0; j < size; j++) {
        if (seen[j] || (matrix[i * size + j] === 0 && matrix[j * size + i] === 0)) continue;
        seen[j] = 1;
        piece.push(j);
      }
    }
    pieces.push(piece);
  }
  return pieces;
}

/** One step of Gauss-Jordan inversion in place. A positive definite matrix needs no pivoting. */
function eliminate(matrix: Float64Array, size: number, pivot: number): void {
  const pivotRow = pivot * size, value = matrix[pivotRow + pivot];
  if (!(value > 0)) throw new RunError(`The Poisson matrix is not positive semi-definite: it has a pivot of ${value}.`);
  matrix[pivotRow + pivot] = 1;
  for (let j = 0; j < size; j++) matrix[pivotRow + j] /= value;
  for (let row = 0; row < matrix.length; row += size) {
    const factor = matrix[row + pivot];
    if (row === pivotRow || factor === 0) continue;
    matrix[row + pivot] = 0;
    for (let j = 0; j < size; j++) matrix[row + j] -= factor * matrix[pivotRow + j];
  }
}

function removeMean(matrix: Float64Array, piece: readonly number[], start: number, stride: number): void {
  let sum = 0;
  for (let i = 0; i < piece.length; i++) sum += matrix[start + piece[i] * stride];
  for (let i = 0; i < piece.length; i++) matrix[start + piece[i] * stride] -= sum / piece.length;
}
