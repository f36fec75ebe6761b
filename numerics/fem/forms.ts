// The forms that the operators are made of, for the assembler. The weights stand in place of the cells' volumes.
import { NO_MULTIPLIERS } from "../kernels/assembly.ts";
import type { Heap } from "../kernels/heap.ts";
import { range } from "../kernels/wat.ts";
import type { CellTerm, Form } from "./assembler.ts";
import { dot } from "./cell_rule.ts";
import { symmetricTerms } from "./cell_sums.ts";
import type { Element } from "./element.ts";
import type { Operators } from "./operators.ts";
import type { UnevenCells } from "./uneven_cells.ts";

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

/** Whether the gradients vary in uneven cells. Where they do not, a cell's volume is all that a stiffness needs. */
export function hasUnevenSlopes(operators: Operators): operators is Operators & { uneven: UnevenCells } {
  return operators.uneven !== undefined && operators.space.degree > 1;
}

/** The elements' own (grad u, grad v). */
export function laplacianForm(operators: Operators, weights: Float64Array): Form {
  const { dimension: d, element } = operators.space,
    form = stiffnessForm(element.stiffness, weights, operators.cellGradients);
  if (!hasUnevenSlopes(operators)) return form;
  return operators.uneven.amendStiffness(form, ({ gradients }, q, _, G) => {
    for (let k = 0; k < d * d; k++) G[k] = dot(gradients, (q * d + (k / d | 0)) * d, gradients, (q * d + k % d) * d, d);
  });
}

const formsBehind = new WeakMap<readonly CellTerm[], Form>();

/** A form term by term. Its arrays may be anywhere, and the terms follow any change of its weights. */
export function cellTerms({ references, weights, numbers, multipliers = NO_MULTIPLIERS, own }: Form): CellTerm[] {
  const { stride, sums } = multipliers;
  const terms = references.map((reference, t): CellTerm => [reference, (cell) => {
    let sum = 0;
    for (const places of sums[t]) {
      let product = weights[cell];
      for (const k of places) product *= numbers![cell * stride + k];
      sum += product;
    }
    return sum;
  }]);
  if (own?.cells.length) {
    terms.push([new Float64Array(own.matrices.length / own.cells.length), (cell) => weights[cell], own]);
  }
  return terms;
}

/** A form as plugins see it, which `formBehind` finds again. */
export function termsOfForm(form: Form): CellTerm[] {
  const terms = cellTerms(form);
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

/** Works the factors out for some cells, or for so many. The `table` has a row for each cell. */
export function tabulate(table: Float64Array, terms: readonly CellTerm[], cells: Int32Array | number): void {
  const isListed = typeof cells !== "number", count = isListed ? cells.length : cells;
  terms.forEach(([, factor], t) => {
    for (let k = 0; k < count; k++) {
      const cell = isListed ? cells[k] : k;
      table[cell * terms.length + t] = factor(cell);
    }
  });
}
