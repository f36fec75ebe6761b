import { denseMatrix, invert } from "../linalg/dense.ts";
import type { CellTerm, Form } from "./assembler.ts";
import { CellInverses } from "./cell_inverses.ts";
import { sumsAtNodes } from "./cell_sums.ts";
import { slopeIntegrals } from "./element.ts";
import { slopeForm, termsOfForm } from "./forms.ts";
import type { Operators } from "./operators.ts";
import { inHeap } from "./own_product.ts";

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

/** Splits a step into what it moves within each cell. Every rank must call it. */
export function transferTerms(operators: Operators): TransferTerms {
  const { space, cellVolumes, cellGradients, uneven } = operators,
    { element } = space,
    { size, weights, mass } = element;
  const inverse = invert(mass);
  const byVolume = (entry: (a: number, b: number) => number): Form => ({
    references: [denseMatrix(size, entry)],
    weights: cellVolumes,
  });
  const termsOf = (form: Form): CellTerm[] => termsOfForm(inHeap(operators.nodes.heap, form));
  const slopes = slopeIntegrals(element).map((sums, m) =>
    denseMatrix(size, (a, b) => (a === b ? sums[a] : 0) - element.derivative[m][a * size + b])
  );
  const flux = slopes.map((_, axis) => {
    const form = slopeForm(slopes, axis, cellVolumes, cellGradients);
    return uneven?.amendWith(form, uneven.derivative[axis], -1, 1) ?? form;
  });
  const lumping = byVolume((a, b) => (a === b ? weights[a] : 0) - mass[a * size + b]);
  const spreading = byVolume((a, b) => weights[a] * inverse[a * size + b] - Number(a === b));
  return {
    flux: flux.map(termsOf),
    lumping: termsOf(uneven?.amendWith(lumping, uneven.mass, -1, 1) ?? lumping),
    spreading: termsOf(uneven && space.degree > 1 ? new CellInverses(operators).spreadingForm(spreading) : spreading),
    patchVolumes: space.degree > 1 ? sumsAtNodes(space, cellVolumes) : undefined,
  };
}
