import type { Field, NodeSet, Term } from "./field.ts";
import type { Matrix } from "./matrix.ts";

/** An approximate inverse P of a matrix A, and where the eigenvalues of P A lie. */
export interface Preconditioner {
  readonly matrix: Matrix;
  /** Whether `matrix` is diagonal, so that an iteration is one pass. */
  readonly isDiagonal: boolean;
  readonly spectrum: readonly [number, number];
  /** The end of the spectrum, if any, that is at or near the eigenvalue of constant fields, which is 1. */
  readonly constantsAt?: 0 | 1;
}

/**
 * The roots of the error polynomial: the fewest that shrink every error to `tolerance` times its size. With a root at
 * the constants' eigenvalue, smooth errors shrink far more, and the solution's integral is exact.
 */
export function chebyshevRoots({ spectrum, constantsAt }: Preconditioner, tolerance: number): number[] {
  const end = spectrum[constantsAt ?? 0],
    near = constantsAt === undefined ? end : 1,
    far = spectrum[1 - (constantsAt ?? 0)];
  if (!(spectrum[0] > 0)) throw new Error("A matrix that must be positive definite is not.");
  for (let count = 1;; count++) {
    const cosines = Array.from({ length: count }, (_, j) => Math.cos(Math.PI * (j + 0.5) / count));
    const halfWidth = (near - far) / (1 + (constantsAt === undefined ? 1 : cosines[0])), centre = far + halfWidth;
    const ratio = Math.abs(centre / halfWidth);
    if (ratio < 1 || Math.cosh(count * Math.acosh(ratio)) * tolerance < 1) continue;
    // Taking roots from both ends in turn keeps round-off from growing.
    const roots = cosines.map((_, j) => centre + halfWidth * cosines[j % 2 ? count - (j + 1) / 2 : j / 2]);
    // On uneven cells the spectrum reaches a little beyond that root.
    if (Math.abs(roots.reduce((error, root) => error * (1 - end / root), 1)) <= tolerance || end === near) return roots;
  }
}

/** Solves A x = b by a fixed number of Chebyshev steps, which need no inner product. */
export class ChebyshevSolver {
  readonly #nodes: NodeSet;
  readonly #a: Matrix;
  readonly #p: Preconditioner;
  readonly #roots = new Map<number, number[]>();

  /** @internal */
  constructor(nodes: NodeSet, a: Matrix, preconditioner: Preconditioner) {
    this.#nodes = nodes;
    this.#a = a;
    this.#p = preconditioner;
  }

  /** The roots of the error polynomial for a tolerance. Step j is x += P (b - A x) / roots[j]. */
  roots(tolerance: number): readonly number[] {
    if (!this.#roots.has(tolerance)) this.#roots.set(tolerance, chebyshevRoots(this.#p, tolerance));
    return this.#roots.get(tolerance)!;
  }

  /**
   * Shrinks the error of the sum `guess` (zero if empty; ghosts current; may hold `x`) to `tolerance` times its size.
   * Leaves the ghosts of `x` current.
   */
  solve(x: Field, b: Field, tolerance: number, guess: readonly Term[] = []): void {
    const roots = this.roots(tolerance), { matrix: p, isDiagonal } = this.#p, cold = guess.length === 0;
    using work = this.#nodes.borrow(x.width);
    const steps = cold ? roots.length - 1 : roots.length;
    // Jacobi steps go back and forth between two fields, and the last must land in x.
    let [current, other]: Field[] = isDiagonal && steps % 2 ? [work, x] : [x, work];
    if (cold) {
      if (!isDiagonal) b.exchange();
      p.multiply(current, b, 1 / roots[0]);
      current.exchange();
    }
    // A Jacobi step can read a guess that is one field where it lies.
    const isInPlace = isDiagonal && guess.length === 1 && guess[0][0] === 1 && guess[0][1] !== other;
    if (!cold && !isInPlace) current.combine(...guess);
    for (let j = roots.length - steps; j < roots.length; j++) {
      if (isDiagonal) {
        this.#a.relax(other, j === 0 && isInPlace ? guess[0][1] : current, b, p.values, 1 / roots[j]);
        [current, other] = [other, current];
      } else {
        this.#a.multiply(work, x, -1, b);
        work.exchange();
        p.multiply(x, work, 1 / roots[j], x);
      }
      current.exchange();
    }
  }
}
