import { compiled } from "../kernels/compiled.ts";
import { Field } from "../linalg/field.ts";
import type { CellTerm } from "./assembler.ts";
import { symmetricTerms } from "./cell_sums.ts";
import type { Element } from "./element.ts";
import type { Operators } from "./operators.ts";
import type { Space } from "./space.ts";

/** A viscous form, for a coefficient of 1 and per unit volume. */
export interface UnitForm {
  readonly terms: readonly CellTerm[];
  /** For each cell, the products under G of the gradients of its barycentric coordinates. */
  readonly metrics: Float64Array;
  /** For each cell, how many times faster it can damp than the paper's form. */
  readonly stiffening: Float64Array;
}

function determinant(a: Float64Array, at: number, d: number): number {
  if (d === 2) return a[at] * a[at + 3] - a[at + 1] * a[at + 2];
  return a[at] * (a[at + 4] * a[at + 8] - a[at + 5] * a[at + 7]) -
    a[at + 1] * (a[at + 3] * a[at + 8] - a[at + 5] * a[at + 6]) +
    a[at + 2] * (a[at + 3] * a[at + 7] - a[at + 4] * a[at + 6]);
}

/** Each cell's J J^T, and its determinant: 2 / (d + 1) times the sum of e e^T over its edges, which is 1 for the unit simplex. */
const ownMetrics = compiled(function ownMetrics({ dimension: d, points, cellPoints, cellCount }: Space, size: number) {
  const metrics = new Float64Array(cellCount * d * d), determinants = new Float64Array(cellCount), factor = 2 / (d + 1);
  for (let cell = 0, at = 0; cell < cellCount; cell++, at += d * d) {
    for (let a = 0; a < d; a++) {
      for (let b = a + 1; b <= d; b++) {
        const from = cellPoints[cell * size + a] * d, to = cellPoints[cell * size + b] * d;
        for (let i = 0; i < d; i++) {
          const along = factor * (points[to + i] - points[from + i]);
          for (let j = 0; j < d; j++) metrics[at + i * d + j] += along * (points[to + j] - points[from + j]);
        }
      }
    }
    determinants[cell] = determinant(metrics, at, d);
  }
  return { metrics, determinants };
}, () => [determinant]);

/** Adds to each vertex the mean of the metrics of its cells, each times its scale. */
const addMeans = compiled(function addMeans(
  { data: means, stride, width }: Field,
  { dimension: d, cellNodes, total }: Space,
  size: number,
  metrics: Float64Array,
  scales: Float64Array,
): void {
  const counts = new Int32Array(total);
  for (let k = 0; k < cellNodes.length; k++) counts[cellNodes[k]]++;
  for (let cell = 0; cell < scales.length; cell++) {
    for (let a = 0; a <= d; a++) {
      const node = cellNodes[cell * size + a], share = scales[cell] / counts[node];
      for (let k = 0; k < width; k++) means[node * stride + k] += share * metrics[cell * width + k];
    }
  }
});

/** An entry of a metric relative to the cell's own. */
function relativeEntry(a: Float64Array, at: number, d: number, m: number, n: number): number {
  let sum = a[at + m * d + n];
  for (let k = 0; k < d; k++) sum += a[at + k * d + n];
  return sum / 2;
}

/**
 * The largest eigenvalue of a metric relative to the cell's own, or in 3D a bound on it, from the mean m and the
 * variance v of the eigenvalues: m + sqrt((d - 1) v) (Wolkowicz and Styan 1980). `a` is the metric between the
 * gradients of the barycentric coordinates, where the inverse of the cell's own is (1 + delta_mn) / 2.
 */
function largestRatio(a: Float64Array, at: number, d: number): number {
  let trace = 0, squares = 0;
  for (let m = 0; m < d; m++) {
    trace += relativeEntry(a, at, d, m, m);
    for (let n = 0; n < d; n++) squares += relativeEntry(a, at, d, m, n) * relativeEntry(a, at, d, n, m);
  }
  const mean = trace / d;
  return mean + Math.sqrt((d - 1) * Math.max(0, squares / d - mean * mean));
}

/** For the sum of the metrics at each cell's vertices: its products of the cell's gradients, its determinant and its largest ratio. */
const smoothMetrics = compiled(function smoothMetrics(
  { data: means, stride }: Field,
  { dimension: d, cellNodes, cellCount }: Space,
  size: number,
  g: Float64Array,
) {
  const products = new Float64Array(cellCount * d * d), metric = new Float64Array(d * d);
  const determinants = new Float64Array(cellCount), ratios = new Float64Array(cellCount);
  for (let cell = 0, at = 0; cell < cellCount; cell++, at += d * d) {
    for (let k = 0; k < d * d; k++) {
      metric[k] = 0;
      for (let a = 0; a <= d; a++) metric[k] += means[cellNodes[cell * size + a] * stride + k];
    }
    for (let mn = 0; mn < d * d; mn++) {
      const m = at + (mn / d | 0) * d, n = at + mn % d * d;
      let sum = 0;
      for (let i = 0; i < d; i++) for (let j = 0; j < d; j++) sum += g[m + i] * metric[i * d + j] * g[n + j];
      products[at + mn] = sum;
    }
    determinants[cell] = determinant(metric, 0, d);
    ratios[cell] = largestRatio(products, at, d);
  }
  return { products, determinants, ratios };
}, () => [determinant, largestRatio, relativeEntry]);

/**
 * The form (G grad u, grad v), where G has the size of the cell's J J^T and the mean shape of those round its vertices.
 * It keeps the stretching of a mesh, but not the way in which single cells are cut. In 2D and 3D; every rank must call it.
 */
export function smoothMetricForm(operators: Operators): UnitForm {
  const { space, nodes, cellGradients } = operators, { dimension: d, element: { size, stiffness } } = space;
  const root = d === 2 ? Math.sqrt : Math.cbrt, own = ownMetrics(space, size), means = new Field(nodes, d * d);
  addMeans(means, space, size, own.metrics, own.determinants.map((value) => 1 / root(value)));
  means.exchange();
  const { products, determinants, ratios } = smoothMetrics(means, space, size, cellGradients);
  const scales = own.determinants.map((value, cell) => root(value / determinants[cell]));
  return {
    terms: termsOf(stiffness, products, scales),
    metrics: products,
    stiffening: ratios.map((ratio, cell) => ratio * scales[cell]),
  };
}

/** A function of its own, so that the terms keep nothing else alive. */
function termsOf(stiffness: Element["stiffness"], products: Float64Array, scales: Float64Array): CellTerm[] {
  const d = stiffness.length;
  for (let k = 0; k < products.length; k++) products[k] *= scales[k / (d * d) | 0];
  return symmetricTerms(stiffness, (m, n) => (cell: number) => products[(cell * d + m) * d + n]);
}
