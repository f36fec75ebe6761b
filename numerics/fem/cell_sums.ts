import type { CellTerm } from "./assembler.ts";
import type { Element } from "./element.ts";
import type { Space } from "./space.ts";

/** At each node, the sum of a number of each cell round it. At a ghost, some of those cells may be missing. */
export function sumsAtNodes({ cellNodes, total, element: { size } }: Space, ofCells: Float64Array): Float64Array {
  const sums = new Float64Array(total);
  for (let k = 0; k < cellNodes.length; k++) sums[cellNodes[k]] += ofCells[k / size | 0];
  return sums;
}

/** The terms of the sum over m and n of `products[m][n]` times a factor that is symmetric in the two. */
export function symmetricTerms(
  products: Element["stiffness"],
  factor: (m: number, n: number) => CellTerm[1],
): CellTerm[] {
  return products.flatMap((row, m) =>
    row.slice(0, m + 1).map((product, n): CellTerm => [
      product.map((entry, i) => entry + (m > n ? products[n][m][i] : 0)),
      factor(m, n),
    ])
  );
}
