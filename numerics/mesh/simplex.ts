import { compiled } from "../kernels/compiled.ts";

/**
 * The signed volume of the simplex with vertices `corners[at ...]`. Writes the gradients of its barycentric
 * coordinates 1 to d, one after another, to `gradients[out ...]`.
 */
export function simplexGeometry(
  dimension: number,
  x: Float64Array,
  corners: ArrayLike<number>,
  at: number,
  gradients: Float64Array,
  out: number,
): number {
  const o = corners[at] * dimension, a = corners[at + 1] * dimension;
  const ax = x[a] - x[o];
  if (dimension === 1) {
    gradients[out] = 1 / ax;
    return ax;
  }
  const b = corners[at + 2] * dimension;
  const ay = x[a + 1] - x[o + 1], bx = x[b] - x[o], by = x[b + 1] - x[o + 1];
  if (dimension === 2) {
    const determinant = ax * by - ay * bx;
    gradients[out] = by / determinant;
    gradients[out + 1] = -bx / determinant;
    gradients[out + 2] = -ay / determinant;
    gradients[out + 3] = ax / determinant;
    return determinant / 2;
  }
  const c = corners[at + 3] * dimension;
  const az = x[a + 2] - x[o + 2], bz = x[b + 2] - x[o + 2];
  const cx = x[c] - x[o], cy = x[c + 1] - x[o + 1], cz = x[c + 2] - x[o + 2];
  const determinant = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  gradients[out] = (by * cz - bz * cy) / determinant;
  gradients[out + 1] = (bz * cx - bx * cz) / determinant;
  gradients[out + 2] = (bx * cy - by * cx) / determinant;
  gradients[out + 3] = (cy * az - cz * ay) / determinant;
  gradients[out + 4] = (cz * ax - cx * az) / determinant;
  gradients[out + 5] = (cx * ay - cy * ax) / determinant;
  gradients[out + 6] = (ay * bz - az * by) / determinant;
  gradients[out + 7] = (az * bx - ax * bz) / determinant;
  gradients[out + 8] = (ax * by - ay * bx) / determinant;
  return determinant / 6;
}

const rangeAlong = compiled(function rangeAlong(coordinates: Float64Array, dimension: number, axis: number) {
  let low = Infinity, high = -Infinity;
  for (let i = axis; i < coordinates.length; i += dimension) {
    low = Math.min(low, coordinates[i]);
    high = Math.max(high, coordinates[i]);
  }
  return { low, high };
});

/** The lowest and highest coordinate along each axis. */
export function boundsOf(dimension: number, coordinates: Float64Array): [number, number][] {
  return Array.from({ length: dimension }, (_, axis) => {
    const { low, high } = rangeAlong(coordinates, dimension, axis);
    return [low, high];
  });
}
