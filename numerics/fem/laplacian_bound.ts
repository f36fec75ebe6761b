import type { Operators } from "./operators.ts";
import { elementDecayRate } from "./viscous_form.ts";

/** The largest eigenvalue of a symmetric 3 by 3 matrix, by the trigonometric solution of its cubic. */
function largestEigenvalue([xx, xy, xz, , yy, yz, , , zz]: Float64Array): number {
  const mean = (xx + yy + zz) / 3, a = xx - mean, b = yy - mean, c = zz - mean;
  const spread = Math.hypot(a, b, c, xy, xy, xz, xz, yz, yz) / Math.sqrt(6);
  const determinant = a * (b * c - yz * yz) - xy * (xy * c - yz * xz) + xz * (xy * yz - b * xz);
  const cosine = Math.max(-1, Math.min(1, determinant / (2 * spread ** 3) || 0));
  return mean + 2 * spread * Math.cos(Math.acos(cosine) / 3);
}

/**
 * Prepares a bound on the eigenvalues of the Laplacian on one cell; the largest over the cells bounds those of the mesh.
 * It is that of the equilateral unit simplex, times the square of the most that the cell is squeezed against it.
 * An uneven cell's is raised by as much as its nodes are lighter.
 */
export function laplacianBound({ cellGradients: g, space, uneven }: Operators): (cell: number) => number {
  const d = space.dimension, equilateral = elementDecayRate(space.element), moments = new Float64Array(9);
  return (cell) => {
    // The sum of g g^T over the gradients of all barycentric coordinates, which is 2 I on the equilateral simplex.
    for (let i = 0; i < d; i++) {
      for (let j = i; j < d; j++) {
        let products = 0, first = 0, second = 0;
        for (let at = cell * d * d; at < (cell + 1) * d * d; at += d) {
          products += g[at + i] * g[at + j];
          first += g[at + i];
          second += g[at + j];
        }
        moments[3 * i + j] = products + first * second;
      }
    }
    const place = uneven ? uneven.places[cell] : -1;
    return equilateral * largestEigenvalue(moments) / 2 / (place < 0 ? 1 : uneven!.thinness[place]);
  };
}
