// The forms that the operators are made of, for the assembler. The weights stand in place of the cells' volumes.
import { NO_MULTIPLIERS } from "../kernels/assembly.ts";
import type { Heap } from "../kernels/heap.ts";
import { range } from "../kernels/wat.ts";
import type { CellTerm, Form } from "./assembler.ts";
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

const formsBehind = new WeakMap<readonly CellTerm[], Form>();

/** A form as plugins see it. The terms follow any change of its weights. */
export function termsOfForm(form: Form): CellTerm[] {
  const { references, weights, numbers, multipliers: { stride, sums } = NO_MULTIPLIERS } = form;
  const terms = references.map((reference, t): CellTerm => {
    const product = (cell: number, places: readonly number[]): number =>
      places.reduce((value, k) => value * numbers![cell * stride + k], weights[cell]);
    return [reference, (cell) => sums[t].reduce((sum, places) => sum + product(cell, places), 0)];
  });
  formsBehind.set(terms, form);
  return terms;
}

/** The form that some terms were made from, if they were. A kernel can then work their factors out itself. */
export function formBehind(terms: readonly CellTerm[]): Form | undefined {
  return formsBehind.get(terms);
}

/** A form with room for each cell's factor in each term, which `tabulate` fills. */
export function tableForm(heap: Heap, terms: readonly CellTerm[], weights: Float64Array): Form {
  return {
    references: terms.map(([reference]) => reference),
    weights,
    numbers: heap.floats(weights.length * terms.length),
    multipliers: { stride: terms.length, sums: terms.map((_, t) => [[t]]) },
  };
}

/** Works the factors out for some cells, or for all. */
export function tabulate({ numbers, weights }: Form, terms: readonly CellTerm[], cells?: Int32Array): void {
  terms.forEach(([, factor], t) => {
    for (let k = 0; k < (cells ?? weights).length; k++) {
      const cell = cells ? cells[k] : k;
      numbers![cell * terms.length + t] = factor(cell);
    }
  });
}
