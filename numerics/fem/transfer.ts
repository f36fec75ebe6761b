import type { Field } from "../linalg/field.ts";
import type { CellTerm } from "./assembler.ts";

/**
 * A load, `factor` times the matrix of `terms` times `field`, that only moves things between the nodes of each cell:
 * the columns of every reference matrix sum to zero. A limiter can take any part of it back and still conserve.
 */
export interface Transfer {
  /** The matrix, cell by cell. */
  readonly terms: readonly CellTerm[];
  /** What it acts on. Its ghosts are current. */
  readonly field: Field;
  /** A factor on the product. */
  readonly factor: number;
}

/** The account of a change to a step's result: `roughInverseMass` times `load` was added to `before`. */
export interface Correction extends Partial<Disposable> {
  /** The state before the change. */
  readonly before: Field;
  /** The sum of the transfers, at the owned nodes. */
  readonly load: Field;
  /** What the load is made of. */
  readonly transfers: readonly Transfer[];
}
