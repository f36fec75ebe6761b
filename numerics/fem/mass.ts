import { compiled } from "../kernels/compiled.ts";
import type { Preconditioner } from "../linalg/chebyshev.ts";
import { invert } from "../linalg/dense.ts";
import { Field } from "../linalg/field.ts";
import { estimateSpectrum } from "../linalg/spectrum.ts";
import { CellInverses } from "./cell_inverses.ts";
import { sumsAtNodes } from "./cell_sums.ts";
import type { Operators } from "./operators.ts";

// Lanczos estimates an eigenvalue from inside the spectrum.
const SPECTRUM_MARGIN = 1.02;

const reciprocals = compiled(function reciprocals(values: Float64Array): Float64Array {
  const inverse = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) inverse[i] = 1 / values[i];
  return inverse;
});

/**
 * An approximate inverse of the mass matrix that is exact for constants, so that every inexact solve conserves.
 * At degree 1 the lumped mass serves. Above it some lumped masses are zero or negative, so each element's own inverse
 * is applied to its share of the load, and the results are averaged by volume.
 */
export function massPreconditioner(operators: Operators): Preconditioner {
  const { space, nodes, cellVolumes, uneven } = operators, { element } = space;
  if (space.degree === 1) {
    const matrix = operators.diagonalMatrix(reciprocals(operators.weights));
    // The weight r acts as one more dimension would.
    const lowest = 1 / (space.dimension + (space.isAxisymmetric ? 3 : 2));
    return { matrix, isDiagonal: true, spectrum: [lowest, 1], constantsAt: 1 };
  }
  const patchVolumes = new Field(nodes, 1), volumes = patchVolumes.data;
  volumes.set(sumsAtNodes(space, cellVolumes));
  patchVolumes.exchange();
  const even = { references: [invert(element.mass)], weights: cellVolumes };
  const matrix = operators.assembler.matrixOf(
    uneven ? new CellInverses(operators).inverseForm(even) : even,
    volumes,
    volumes,
  );
  const [lowest, highest] = estimateSpectrum(nodes, space.globalIds, operators.mass, matrix);
  const spectrum = [uneven ? Math.min(1, lowest) : 1, SPECTRUM_MARGIN * highest] as const;
  return { matrix, isDiagonal: false, spectrum, constantsAt: 0 };
}

/** Jacobi's preconditioner for any symmetric positive definite matrix on the space. */
export function jacobiPreconditioner(operators: Operators, a: Operators["mass"]): Preconditioner {
  const matrix = operators.diagonalMatrix(reciprocals(a.diagonal()));
  const [lowest, highest] = estimateSpectrum(operators.nodes, operators.space.globalIds, a, matrix);
  return { matrix, isDiagonal: true, spectrum: [lowest / SPECTRUM_MARGIN, highest * SPECTRUM_MARGIN ** 2] };
}
