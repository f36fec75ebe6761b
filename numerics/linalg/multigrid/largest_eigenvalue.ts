import { compiled, workArrays } from "../../kernels/compiled.ts";
import { reduceNumber } from "../../parallel/collectives.ts";
import type { Communicator, HaloExchange } from "../../parallel/communicator.ts";
import type { Csr } from "../csr.ts";

const LANCZOS_STEPS = 10;
/** Lanczos approaches from below, and these steps leave it a few percent short. */
const MARGIN = 1.04;
/** A shorter direction is round-off, which differs between partitions. The spectrum is of order one. */
const BREAKDOWN = 1e-6;

/** Estimates the largest eigenvalue of D^-1 A by Lanczos, from a start that depends only on the priorities. */
export function estimateLargestEigenvalue(
  comm: Communicator,
  matrix: Csr,
  inverseDiagonal: Float64Array,
  priorities: Float64Array,
  exchange: HaloExchange,
): number {
  using work = workArrays();
  let current = work.floats(priorities.length), previous = work.floats(priorities.length);
  const startNorm = Math.sqrt(reduceNumber(comm, fillStart(priorities, inverseDiagonal, current), "sum"));
  // Nothing is coupled, so the smoother does nothing whatever its damping.
  if (startNorm === 0) return 1;
  const diagonal: number[] = [], offDiagonal: number[] = [];
  // The vectors are orthogonal under D and are not normalised, which saves a pass over them.
  for (let norm = startNorm, ratio = 0; diagonal.length < LANCZOS_STEPS;) {
    exchange(current, 1);
    const energy = applyOperator(matrix, inverseDiagonal, current, ratio ** 2, previous);
    const quotient = reduceNumber(comm, energy, "sum") / norm ** 2;
    diagonal.push(quotient);
    offDiagonal.push(ratio);
    const nextNorm = Math.sqrt(reduceNumber(comm, subtract(quotient, current, inverseDiagonal, previous), "sum"));
    [current, previous, ratio, norm] = [previous, current, nextNorm / norm, nextNorm];
    if (ratio < BREAKDOWN) break;
  }
  return MARGIN * largestOfTridiagonal(diagonal, offDiagonal);
}

const fillStart = compiled(
  function fillStart(priorities: Float64Array, inverseDiagonal: Float64Array, start: Float64Array): number {
    let squaredNorm = 0;
    for (let row = 0; row < inverseDiagonal.length; row++) {
      const random = priorities[row] / 2 ** 32 - 0.5;
      start[row] = random * Math.sqrt(inverseDiagonal[row]);
      if (inverseDiagonal[row] > 0) squaredNorm += random * random;
    }
    return squaredNorm;
  },
);

/** Sets `next` to D^-1 A `current` - `weight` `next` and returns the energy of `current`. */
const applyOperator = compiled(function applyOperator(
  { rowStart, columns, values }: Csr,
  inverseDiagonal: Float64Array,
  current: Float64Array,
  weight: number,
  next: Float64Array,
): number {
  let energy = 0;
  for (let row = 0; row < inverseDiagonal.length; row++) {
    let sum = 0;
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) sum += values[k] * current[columns[k]];
    energy += sum * current[row];
    next[row] = inverseDiagonal[row] * sum - weight * next[row];
  }
  return energy;
});

/** Takes `weight` `current` from `next` and returns the squared norm of the result under D. */
const subtract = compiled(
  function subtract(weight: number, current: Float64Array, inverseDiagonal: Float64Array, next: Float64Array): number {
    let squaredNorm = 0;
    for (let row = 0; row < inverseDiagonal.length; row++) {
      const value = next[row] -= weight * current[row];
      if (inverseDiagonal[row] > 0) squaredNorm += value * value / inverseDiagonal[row];
    }
    return squaredNorm;
  },
);

/** Bisects on the signs of the pivots: all are positive exactly when the shift is above the spectrum. */
function largestOfTridiagonal(diagonal: readonly number[], offDiagonal: readonly number[]): number {
  let low = 0, high = Math.max(...diagonal) + 2 * Math.max(...offDiagonal);
  for (let halving = 0; halving < 54; halving++) {
    const shift = (low + high) / 2;
    let pivot = 1;
    for (let i = 0; i < diagonal.length && pivot > 0; i++) pivot = shift - diagonal[i] - offDiagonal[i] ** 2 / pivot;
    if (pivot > 0) high = shift;
    else low = shift;
  }
  return high;
}
