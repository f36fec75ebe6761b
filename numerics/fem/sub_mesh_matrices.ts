// The P1 matrices of the sub-mesh. They are assembled cell by cell, like the element's own, and the next assembly
// may overwrite their values.
import { compiled } from "../kernels/compiled.ts";
import { range } from "../kernels/wat.ts";
import type { Csr } from "../linalg/csr.ts";
import type { Pattern } from "../linalg/pattern.ts";
import type { Form } from "./assembler.ts";
import { slopeForm, stiffnessForm } from "./forms.ts";
import type { Operators } from "./operators.ts";
import type { Space } from "./space.ts";
import { allGradients, dotAt } from "./sub_mesh.ts";
import { withOwnMatrices } from "./uneven_cells.ts";

/** The derivative of a sub-cell's corner function along a barycentric coordinate of the cell. */
type Slope = (corner: number, direction: number) => number;

/** A matrix of the reference element, from the sub-cells' entries per unit volume. */
function referenceMatrix(
  { dimension: d, degree, element: { size, lattice, subCells } }: Space,
  entry: (row: number, column: number, slope: Slope) => number,
): Float64Array {
  const matrix = new Float64Array(size * size), gradients = new Float64Array(12);
  const places = Float64Array.from(lattice.flatMap((index) => index.slice(1)));
  const slope: Slope = (corner, direction) => degree * gradients[corner * d + direction];
  for (const corners of subCells) {
    allGradients(d, places, corners, 0, gradients);
    corners.forEach((row, a) => corners.forEach((column, b) => matrix[row * size + column] += entry(a, b, slope)));
  }
  return matrix.map((sum) => sum / subCells.length);
}

/** The values of a matrix at the entries of a sparser pattern. */
const pickEntries = compiled(function pickEntries(
  { start, columns }: Pattern,
  values: Float64Array,
  { start: fewStart, columns: fewColumns }: Pattern,
  width: number,
): Float64Array {
  const picked = new Float64Array(fewColumns.length), inColumn = new Float64Array(width);
  for (let row = 0; row + 1 < start.length; row++) {
    for (let k = start[row]; k < start[row + 1]; k++) inColumn[columns[k]] = values[k];
    for (let k = fewStart[row]; k < fewStart[row + 1]; k++) picked[k] = inColumn[fewColumns[k]];
  }
  return picked;
});

function draftOnSubMesh({ space, assembler, subMesh }: Operators, form: Form): Float64Array {
  const values = assembler.draft(form);
  return space.degree === 1 ? values : pickEntries(assembler.pattern, values, subMesh.pattern, space.total);
}

/** The integrals of the row's function times the column's mean on each sub-cell. */
export function draftMeans(operators: Operators): Float64Array {
  const { space, cellVolumes: weights } = operators;
  return draftOnSubMesh(operators, {
    references: [referenceMatrix(space, () => (space.dimension + 1) ** -2)],
    weights,
  });
}

/** The same with the column's derivative along an axis. */
export function draftSlopes(operators: Operators, axis: number): Float64Array {
  const { space, space: { dimension: d }, cellVolumes, cellGradients } = operators;
  const references = range(d).map((m) => referenceMatrix(space, (_, b, slope) => slope(b, m) / (d + 1)));
  return draftOnSubMesh(operators, slopeForm(references, axis, cellVolumes, cellGradients));
}

/** The stiffness matrix: a sparser stand-in for the element's, with nearly its spectrum. */
export function draftStiffness(operators: Operators, volumes: Float64Array = operators.cellVolumes): Csr {
  const { space, cellSizes, cellGradients, subMesh: { pattern } } = operators, axes = range(space.dimension);
  const products = axes.map((m) => axes.map((n) => referenceMatrix(space, (a, b, slope) => slope(a, m) * slope(b, n))));
  const { dimension: d, points, cellPoints, element: { size, subCells } } = space, gradients = new Float64Array(12);
  // In a curved cell, the sub-cells lie between its own points.
  const form = withOwnMatrices(
    space,
    stiffnessForm(products, volumes, cellGradients),
    space.curvedCells,
    (out, at, _, cell) => {
      for (const corners of subCells) {
        const share = allGradients(d, points, corners.map((a) => cellPoints[cell * size + a]), 0, gradients) /
          cellSizes[cell];
        corners.forEach((row, a) =>
          corners.forEach((column, b) => out[at + row * size + column] += share * dotAt(gradients, a, b, d))
        );
      }
    },
  );
  const values = draftOnSubMesh(operators, form);
  return { rowStart: pattern.start, columns: pattern.columns, values };
}
