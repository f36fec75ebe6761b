// The forms that the operators are made of, for the assembler. The weights stand in place of the cells' volumes.
import { range } from "../kernels/wat.ts";
import type { Form } from "./assembler.ts";
import { symmetricTerms } from "./cell_sums.ts";
import type { Element } from "./element.ts";

/** A derivative along one axis, from matrices of the derivatives along the barycentric coordinates. */
export function slopeForm(
  references: readonly Float64Array[],
  axis: number,
  weights: Float64Array,
  gradients: Float64Array,
): Form {
  const d = references.length;
  return {
    references,
    weights,
    numbers: gradients,
    multipliers: { stride: d * d, sums: range(d).map((m) => [[m * d + axis]]) },
  };
}

/** (grad u, grad v), from matrices of the products of the derivatives along the barycentric coordinates. */
export function stiffnessForm(products: Element["stiffness"], weights: Float64Array, gradients: Float64Array): Form {
  const d = products.length,
    terms = symmetricTerms(products, (m, n) => range(d).map((axis) => [m * d + axis, n * d + axis]));
  return {
    references: terms.map(([reference]) => reference),
    weights,
    numbers: gradients,
    multipliers: { stride: d * d, sums: terms.map(([, sum]) => sum) },
  };
}
