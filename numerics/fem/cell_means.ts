import type { Field } from "../linalg/field.ts";
import { sumsAtNodes } from "./cell_sums.ts";
import { type Element, subdivision } from "./element.ts";
import { placeIn } from "./geometry.ts";
import type { Operators } from "./operators.ts";

/** Equally weighted points of the reference cell, and the nodes whose means each takes part in. */
interface NodeShares {
  /** In barycentric coordinates. */
  readonly points: readonly (readonly number[])[];
  /** For each point, the nodes and its share in their means. The shares of one node sum to 1. */
  readonly receivers: readonly (readonly (readonly [node: number, share: number])[])[];
}

/** The points along an edge of a cell, by dimension. */
const POINTS_ACROSS = [192, 24, 9];
/** A node's claim on a point falls as exp(-distance^2 / WIDTH), in node spacings. */
const WIDTH = 0.05;
const BALANCING_STEPS = 400;
const NEGLIGIBLE = 1e-14;

function normalise(row: Float64Array): void {
  let sum = 0;
  for (let q = 0; q < row.length; q++) sum += row[q];
  for (let q = 0; q < row.length; q++) row[q] /= sum;
}

/** Scales the shares in each point so that the nodes use all of it. */
function balancePoints(shares: readonly Float64Array[], weights: Element["weights"]): void {
  for (let q = 0, count = shares[0].length; q < count; q++) {
    // A node of negative weight takes from a point, and the others must make that up.
    let wanted = 1 / count, given = 0;
    for (let a = 0; a < weights.length; a++) {
      if (weights[a] > 0) given += weights[a] * shares[a][q];
      else wanted -= weights[a] * shares[a][q];
    }
    for (let a = 0; a < weights.length; a++) if (weights[a] > 0) shares[a][q] *= wanted / given;
  }
}

/**
 * Shares a cell out among its nodes, so that each node's mean is taken close to it and the means, times the nodes'
 * weights, sum to the cell's mean. Sinkhorn's iteration finds the shares: it scales nodes and points in turn.
 */
function nodeShares({ lattice, weights }: Element, dimension: number, degree: number): NodeShares {
  const across = POINTS_ACROSS[dimension - 1], fine = subdivision(dimension, across);
  const points = fine.subCells.map((corners) =>
    corners.map((_, k) => corners.reduce((sum, a) => sum + fine.lattice[a][k], 0) / (across * corners.length))
  );
  const shares = lattice.map((index) =>
    Float64Array.from(
      points,
      (point) => Math.exp(-index.reduce((sum, part, k) => sum + (part - degree * point[k]) ** 2, 0) / (2 * WIDTH)),
    )
  );
  shares.forEach(normalise);
  for (let step = 0; step < BALANCING_STEPS; step++) {
    balancePoints(shares, weights);
    shares.forEach(normalise);
  }
  const receivers = points.map((_, q) => shares.flatMap((row, a) => row[q] > NEGLIGIBLE ? [[a, row[q]] as const] : []));
  return { points, receivers };
}

/**
 * In some cells, gives the owned nodes of `field` local means of a function in place of its values, so that each of
 * those cells holds the function's true integral. `evaluate` writes the function's values at a place.
 */
export function averageInCells(
  operators: Operators,
  field: Field,
  cells: readonly number[],
  evaluate: (place: Float64Array, values: Float64Array) => void,
): void {
  if (cells.length === 0) return;
  const { space, cellVolumes, nodes } = operators, { cellNodes, element, dimension } = space;
  const { points, receivers } = nodeShares(element, dimension, space.degree), { data: u, stride, width } = field;
  const patchVolumes = sumsAtNodes(space, cellVolumes);
  const place = new Float64Array(dimension), values = new Float64Array(width);
  using change = nodes.borrow(width);
  change.clear();
  for (const cell of cells) {
    points.forEach((point, q) => {
      placeIn(space, cell, point, place);
      evaluate(place, values);
      for (const [a, share] of receivers[q]) {
        const node = cellNodes[cell * element.size + a], part = share * cellVolumes[cell] / patchVolumes[node];
        for (let c = 0, at = node * stride; c < width; c++, at++) change.data[at] += part * (values[c] - u[at]);
      }
    });
  }
  for (let at = 0; at < space.owned * stride; at++) u[at] += change.data[at];
}
