import { compiled } from "../kernels/compiled.ts";
import type { Field, NodeSet } from "./field.ts";
import type { Matrix } from "./matrix.ts";

const LANCZOS_STEPS = 14;

/** The number of eigenvalues below `x` of a symmetric tridiagonal matrix, by Sturm's sequence. */
function countBelow(diagonal: number[], offSquared: number[], x: number): number {
  let pivot = 1;
  return diagonal.filter((entry, i) => (pivot = entry - x - offSquared[i] / pivot) < 0).length;
}

function eigenvalue(diagonal: number[], offSquared: number[], index: number): number {
  let low = 0, high = 3 * Math.max(...diagonal);
  for (let halving = 0; halving < 50; halving++) {
    const middle = (low + high) / 2;
    if (countBelow(diagonal, offSquared, middle) > index) high = middle;
    else low = middle;
  }
  return high;
}

const fillStart = compiled(function fillStart(start: Float64Array, globalIds: Int32Array, sizes: Float64Array): void {
  for (let i = 0; i < sizes.length; i++) {
    const hash = Math.imul(globalIds[i] + 1, 0x9e3779b1);
    start[i] = Math.imul(hash ^ hash >>> 15, 0x85ebca6b) / 2 ** 31 / Math.sqrt(sizes[i]);
  }
});

/**
 * The lowest and highest eigenvalue of P A, from inside, by the Lanczos process within conjugate gradients.
 * The start is a hash of `globalIds`, so the result does not depend on the number of ranks.
 */
export function estimateSpectrum(
  nodes: NodeSet,
  globalIds: Int32Array,
  a: { multiply(y: Field, x: Field): void },
  p: Pick<Matrix, "diagonal"> & { multiply(y: Field, x: Field): void },
): [number, number] {
  using residual = nodes.borrow(1), z = nodes.borrow(1), direction = nodes.borrow(1), product = nodes.borrow(1);
  fillStart(residual.data, globalIds, p.diagonal());
  direction.clear();
  const diagonal: number[] = [], offSquared: number[] = [];
  for (let step = 0, first = 0, previous = Infinity, alpha = 1; step < LANCZOS_STEPS; step++) {
    residual.exchange();
    p.multiply(z, residual);
    const energy = residual.dot(z), beta = energy / previous;
    first ||= energy;
    if (!(energy > 1e-20 * first)) break;
    direction.combine([1, z], [beta, direction]);
    direction.exchange();
    a.multiply(product, direction);
    const curvature = direction.dot(product), next = energy / curvature;
    // A semi-definite matrix on a small mesh runs out of directions.
    if (!(curvature > 1e-10 * energy * (diagonal[0] ?? 0))) break;
    diagonal.push(1 / next + beta / alpha);
    offSquared.push(beta / alpha ** 2);
    residual.combine([1, residual], [-next, product]);
    [previous, alpha] = [energy, next];
  }
  if (diagonal.length === 0) return [0, 0];
  return [eigenvalue(diagonal, offSquared, 0), eigenvalue(diagonal, offSquared, diagonal.length - 1)];
}
