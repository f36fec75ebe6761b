import { denseMatrix, invert } from "../linalg/dense.ts";
import type { CellTerm } from "./assembler.ts";
import { sumsAtNodes } from "./cell_sums.ts";
import { slopeIntegrals } from "./element.ts";
import { slopeForm, termsOfForm } from "./forms.ts";
import type { Operators } from "./operators.ts";

/**
 * The parts of a Galerkin step as matrices whose columns sum to zero in each cell. C is a derivative, M the mass matrix,
 * P its rough inverse, and W the nodes' weights.
 */
export interface TransferTerms {
  /** For each axis, -C with its column sums put on the diagonal. They cancel between cells, except on the boundary. */
  readonly flux: readonly (readonly CellTerm[])[];
  /** W - M. */
  readonly lumping: readonly CellTerm[];
  /** W P - 1, for a load that is divided by `patchVolumes`. */
  readonly spreading: readonly CellTerm[];
  /** The volume of the cells round each node. At degree 1, where W P = 1, it is left out. */
  readonly patchVolumes?: Float64Array;
}

/** Splits a step into what it moves within each cell. */
export function transferTerms(operators: Operators): TransferTerms {
  const { space, cellVolumes, cellGradients } = operators, { element } = space, { size, weights, mass } = element;
  const inverse = invert(mass);
  const byVolume = (entry: (a: number, b: number) => number): CellTerm[] =>
    termsOfForm({ references: [denseMatrix(size, entry)], weights: cellVolumes });
  const slopes = slopeIntegrals(element).map((sums, m) =>
    denseMatrix(size, (a, b) => (a === b ? sums[a] : 0) - element.derivative[m][a * size + b])
  );
  return {
    flux: slopes.map((_, axis) => termsOfForm(slopeForm(slopes, axis, cellVolumes, cellGradients))),
    lumping: byVolume((a, b) => (a === b ? weights[a] : 0) - mass[a * size + b]),
    spreading: byVolume((a, b) => weights[a] * inverse[a * size + b] - Number(a === b)),
    patchVolumes: space.degree > 1 ? sumsAtNodes(space, cellVolumes) : undefined,
  };
}
