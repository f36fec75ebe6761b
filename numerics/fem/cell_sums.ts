import { compiled } from "../kernels/compiled.ts";
import type { Element } from "./element.ts";
import type { Space } from "./space.ts";

const addToNodes = compiled(
  function addToNodes({ cellNodes, total }: Space, size: number, ofCells: Float64Array): Float64Array {
    const sums = new Float64Array(total);
    for (let cell = 0; cell < ofCells.length; cell++) {
      for (let a = 0; a < size; a++) sums[cellNodes[cell * size + a]] += ofCells[cell];
    }
    return sums;
  },
);

/** At each node, the sum of a number of each cell round it. At a ghost, some of those cells may be missing. */
export function sumsAtNodes(space: Space, ofCells: Float64Array): Float64Array {
  return addToNodes(space, space.element.size, ofCells);
}

/** The terms of the sum over m and n of `products[m][n]` times a factor that is symmetric in the two. */
export function symmetricTerms<Factor>(
  products: Element["stiffness"],
  factor: (m: number, n: number) => Factor,
): [reference: Float64Array, factor: Factor][] {
  return products.flatMap((row, m) =>
    row.slice(0, m + 1).map((product, n): [Float64Array, Factor] => [
      product.map((entry, i) => entry + (m > n ? products[n][m][i] : 0)),
      factor(m, n),
    ])
  );
}
