// What one cell adds to the edge graph of the sub-mesh.
import { denseMatrix, invert } from "../linalg/dense.ts";
import type { Element } from "./element.ts";

/** The share of its weight that a node lends to those of its neighbours that are light. */
const LENT_SHARE = 1 / 8;

/** For each of a cell's nodes, whether it is light: with too little weight to serve as a volume. */
export type Lightness = readonly boolean[];

/** That of an even cell. */
export function evenLightness({ weights }: Element): Lightness {
  return weights.map((weight) => weight <= 0);
}

/**
 * Of all transfers f_ab = -f_ba with sum_b f_ab = r_a, takes the smallest: f_ab = k_ab (y_a - y_b), where y solves the
 * graph's Laplace equation and k_ab counts the sub-cells on the edge. Two light nodes have none. Returns the matrix, edges
 * by nodes, from the loads r to what each edge's first node receives from its second.
 */
export function edgeRecovery({ size, subCells, edges: pairs }: Element, isLight: Lightness): Float64Array {
  const conductance = (a: number, b: number): number =>
    a === b || isLight[a] && isLight[b] ? 0 : subCells.filter((c) => c.includes(a) && c.includes(b)).length;
  const nodes = [...isLight.keys()];
  // The added constant makes the Laplacian regular, and drops out of the differences.
  const inverse = invert(
    denseMatrix(
      size,
      (a, b) => 1 + (a === b ? nodes.reduce((sum, c) => sum + conductance(a, c), 0) : -conductance(a, b)),
    ),
  );
  const rows = pairs.flatMap(([a, b]) =>
    nodes.map((c) => conductance(a, b) * (inverse[a * size + c] - inverse[b * size + c]))
  );
  return Float64Array.from(rows);
}

/** A uniform flux F gives node a the load F.(integral of grad phi_a). The transfers of those `loads` are -2 c.F; this is c. */
export function edgeFaces(recovery: Float64Array, loads: readonly number[]): number[] {
  const { length: size } = loads;
  return Array.from(
    { length: recovery.length / size },
    (_, e) => loads.reduce((sum, load, a) => sum - recovery[e * size + a] * load / 2, 0),
  );
}

/**
 * Prepares to write, for each edge with one light end, the volume that the other lends it. The nodes' weights, in a cell of
 * volume 1, start at `weights[at]`.
 */
export function edgeLender(
  { size, edges: pairs }: Element,
  isLight: Lightness,
): (loans: Float64Array, weights: ArrayLike<number>, at: number) => void {
  const lenders = pairs.map(([a, b]) => isLight[a] === isLight[b] ? -1 : isLight[a] ? b : a);
  const borrowers = lenders.map((a) => lenders.filter((other) => other === a).length);
  return (loans, weights, at) => {
    let debt = 0;
    for (let a = 0; a < size; a++) debt -= Math.min(0, weights[at + a]);
    const share = (debt + LENT_SHARE) / (debt + 1);
    for (let e = 0; e < lenders.length; e++) {
      loans[e] = lenders[e] < 0 ? 0 : share * Math.max(0, weights[at + lenders[e]]) / borrowers[e];
    }
  };
}
