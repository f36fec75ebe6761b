import { compiled } from "../kernels/compiled.ts";
import type { Field } from "../linalg/field.ts";
import { sumsAtNodes } from "./cell_sums.ts";
import { type Element, subdivision } from "./element.ts";
import type { Operators } from "./operators.ts";
import type { Space } from "./space.ts";
import { type Evaluator, type NodeShares, unevenAverager } from "./uneven_means.ts";

/** The points along an edge of a cell, by dimension. */
const POINTS_ACROSS = [192, 24, 9];
/** A node's claim on a point falls as exp(-distance^2 / WIDTH), in node spacings. */
const WIDTH = 0.05;
const MOST_BALANCING_STEPS = 400;
const BALANCED = 1e-14;

function normalise(shares: Float64Array, nodes: number, count: number): void {
  for (let a = 0; a < nodes; a++) {
    let sum = 0;
    for (let q = 0; q < count; q++) sum += shares[a * count + q];
    for (let q = 0, factor = 1 / sum; q < count; q++) shares[a * count + q] *= factor;
  }
}

/** Scales the shares in each point so that the nodes use all of it. Returns the largest relative change. */
function balancePoints(shares: Float64Array, weights: Float64Array, count: number): number {
  let change = 0;
  for (let q = 0; q < count; q++) {
    // A node of negative weight takes from a point, and the others must make that up.
    let wanted = 1 / count, given = 0;
    for (let a = 0; a < weights.length; a++) {
      if (weights[a] > 0) given += weights[a] * shares[a * count + q];
      else wanted -= weights[a] * shares[a * count + q];
    }
    const factor = wanted / given;
    for (let a = 0; a < weights.length; a++) if (weights[a] > 0) shares[a * count + q] *= factor;
    change = Math.max(change, Math.abs(factor - 1));
  }
  return change;
}

/** Sinkhorn's iteration, which scales nodes and points in turn. */
const balance = compiled(function balance(shares: Float64Array, weights: Float64Array): void {
  const count = shares.length / weights.length | 0;
  normalise(shares, weights.length, count);
  for (let step = 0, change = 1; step < MOST_BALANCING_STEPS && change > BALANCED; step++) {
    change = balancePoints(shares, weights, count);
    normalise(shares, weights.length, count);
  }
}, () => [balancePoints, normalise, MOST_BALANCING_STEPS, BALANCED]);

/**
 * Shares a cell out among its nodes, so that each node's mean is taken close to it and the means, times the nodes'
 * weights, sum to the cell's mean.
 */
function nodeShares({ lattice, weights }: Element, dimension: number, degree: number): NodeShares {
  const across = POINTS_ACROSS[dimension - 1], fine = subdivision(dimension, across);
  const corners = dimension + 1, count = fine.subCells.length;
  const points = new Float64Array(count * corners), shares = new Float64Array(lattice.length * count);
  fine.subCells.forEach((nodes, q) => {
    for (let k = 0; k < corners; k++) {
      let sum = 0;
      for (let a = 0; a < corners; a++) sum += fine.lattice[nodes[a]][k];
      points[q * corners + k] = sum / (across * corners);
    }
    for (let a = 0; a < lattice.length; a++) {
      let squared = 0;
      for (let k = 0; k < corners; k++) squared += (lattice[a][k] - degree * points[q * corners + k]) ** 2;
      shares[a * count + q] = Math.exp(-squared / (2 * WIDTH));
    }
  });
  balance(shares, Float64Array.from(weights));
  return { points, shares };
}

/** Prepares to fill `samples` with a function's values at some barycentric points of a cell. */
function sampler(
  { dimension: d, points: x, cellPoints, element: { size } }: Space,
  points: Float64Array,
  width: number,
  evaluate: Evaluator,
): (cell: number, samples: Float64Array) => void {
  const place = new Float64Array(d), values = new Float64Array(width), vertices = new Float64Array(d * (d + 1));
  return (cell, samples) => {
    for (let k = 0; k < vertices.length; k++) vertices[k] = x[cellPoints[cell * size + (k / d | 0)] * d + k % d];
    for (let from = 0, to = 0; from < points.length; from += d + 1) {
      for (let axis = 0; axis < d; axis++) {
        let sum = 0;
        for (let k = 0; k <= d; k++) sum += points[from + k] * vertices[k * d + axis];
        place[axis] = sum;
      }
      evaluate(place, values);
      for (let c = 0; c < width; c++) samples[to++] = values[c];
    }
  };
}

/** Sets `means`, node by node, to the mean of the samples less the node's value in `field`. */
const meansOf = compiled(
  function meansOf(
    samples: Float64Array,
    shares: Float64Array,
    { data: u, stride, width }: Field,
    nodes: Int32Array,
    means: Float64Array,
  ): void {
    const count = shares.length / nodes.length | 0;
    for (let k = 0; k < means.length; k++) {
      const a = k / width | 0, c = k % width, own = u[nodes[a] * stride + c];
      let sum = 0;
      for (let q = 0; q < count; q++) sum += shares[a * count + q] * (samples[q * width + c] - own);
      means[k] = sum;
    }
  },
);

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
  const { space, cellVolumes, nodes, uneven } = operators, { cellNodes, element, dimension } = space;
  const { points, shares } = nodeShares(element, dimension, space.degree),
    { stride, width } = field,
    { size } = element;
  const patchVolumes = sumsAtNodes(space, cellVolumes), sample = sampler(space, points, width, evaluate);
  const samples = new Float64Array(shares.length / size * width), means = new Float64Array(size * width);
  using change = nodes.borrow(width);
  const addUneven = uneven && unevenAverager(operators, { points, shares }, field, change, evaluate);
  change.clear();
  for (const cell of cells) {
    if (cellVolumes[cell] === undefined) throw new Error(`There is no cell ${cell} to average in.`);
    if (uneven && uneven.places[cell] >= 0) {
      addUneven!(cell);
      continue;
    }
    const own = cellNodes.subarray(cell * size, (cell + 1) * size);
    sample(cell, samples);
    meansOf(samples, shares, field, own, means);
    for (let k = 0; k < means.length; k++) {
      const node = own[k / width | 0];
      change.data[node * stride + k % width] += cellVolumes[cell] / patchVolumes[node] * means[k];
    }
  }
  change.data.fill(0, space.owned * stride);
  field.combine([1, field], [1, change]);
}
