import { denseMatrix } from "../linalg/dense.ts";
import { Field, type Term } from "../linalg/field.ts";
import type { Matrix } from "../linalg/matrix.ts";
import type { Operators } from "./operators.ts";

/**
 * For degree 1: an inverse of the mass matrix M that takes two products and no guess. With W the lumped mass and
 * A = 1 - M / W, the exact inverse is (1 + A + A^2 + ...) / W (Guermond and Pasquetti 2013). This is
 *   (1 + A + 2 A^2) / W,
 * which errs in the fourth order of the spacing, and is exact where A = 1/2, at the waves that limit the step.
 * It is symmetric, so it damps nothing, and it conserves.
 */
export class CorrectedMass {
  readonly #mass: Matrix;
  readonly #draft: Matrix;
  readonly #inverseWeights: Float64Array;

  /** @internal */
  constructor({ space: { degree, element }, nodes, assembler, weights, cellVolumes, mass, uneven }: Operators) {
    if (degree > 1) throw new Error("The lumped mass can be corrected only at degree 1.");
    const { size } = element, divisors = new Field(nodes, 1);
    divisors.data.set(weights);
    divisors.exchange();
    // (1 + 2 A) / W = (3 W - 2 M) / W^2, with one W on each side.
    const reference = denseMatrix(
      size,
      (a, b) => (a === b ? 3 * element.weights[a] : 0) - 2 * element.mass[a * size + b],
    );
    const even = { references: [reference], weights: cellVolumes };
    const form = uneven?.amendWith(even, uneven.mass, -2, 3) ?? even;
    this.#draft = assembler.matrixOf(form, divisors.data, divisors.data);
    this.#mass = mass;
    this.#inverseWeights = nodes.heap.floats(weights.map((weight) => 1 / weight));
  }

  /** The first product: y = (1 + 2 A) load / W. The solution x then has W x = load + (W - M) y. Every rank must call it. */
  draft(y: Field, load: Field): void {
    load.exchange();
    this.#draft.multiply(y, load);
    y.exchange();
  }

  /** The second: sets `result` to `factor` times the solution, plus some `others`. Every rank must call it. */
  finish(result: Field, y: Field, load: Field, factor = 1, others: readonly Term[] = []): void {
    this.#mass.relaxAndAdd(result, y, load, this.#inverseWeights, factor, others);
    result.exchange();
  }
}
