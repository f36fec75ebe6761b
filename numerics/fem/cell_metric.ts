import { Field } from "../linalg/field.ts";
import type { CellTerm } from "./assembler.ts";
import { symmetricTerms } from "./cell_sums.ts";
import type { Operators } from "./operators.ts";

/** A viscous form, for a coefficient of 1 and per unit volume. */
export interface UnitForm {
  readonly terms: readonly CellTerm[];
  /** For each cell, how many times faster it can damp than the paper's form. */
  readonly stiffening: Float64Array;
}

/** Writes a cell's J J^T: 2 / (d + 1) times the sum of e e^T over its edges, which is 1 for the unit simplex. */
function ownMetric({ space }: Operators, cell: number, metric: Float64Array): void {
  const { dimension: d, points, cellPoints, element: { size } } = space;
  metric.fill(0);
  for (let a = 0; a < d; a++) {
    for (let b = a + 1; b <= d; b++) {
      const from = cellPoints[cell * size + a] * d, to = cellPoints[cell * size + b] * d;
      for (let k = 0; k < d * d; k++) {
        const i = k / d | 0, j = k % d;
        metric[k] += 2 / (d + 1) * (points[to + i] - points[from + i]) * (points[to + j] - points[from + j]);
      }
    }
  }
}

function determinant(a: Float64Array): number {
  if (a.length === 4) return a[0] * a[3] - a[1] * a[2];
  return a[0] * (a[4] * a[8] - a[5] * a[7]) - a[1] * (a[3] * a[8] - a[5] * a[6]) + a[2] * (a[3] * a[7] - a[4] * a[6]);
}

/** At each vertex, the mean of the cells' metrics, each scaled to determinant 1. */
function vertexMetrics(operators: Operators): Field {
  const { dimension: d, cellCount, cellNodes, element: { size }, total } = operators.space;
  const means = new Field(operators.nodes, d * d), counts = new Int32Array(total), metric = new Float64Array(d * d);
  for (let k = 0; k < cellNodes.length; k++) counts[cellNodes[k]]++;
  for (let cell = 0; cell < cellCount; cell++) {
    ownMetric(operators, cell, metric);
    const scale = determinant(metric) ** (-1 / d);
    for (let a = 0; a <= d; a++) {
      const node = cellNodes[cell * size + a];
      for (let k = 0; k < d * d; k++) means.data[node * means.stride + k] += scale * metric[k] / counts[node];
    }
  }
  means.exchange();
  return means;
}

/**
 * The largest eigenvalue of a metric relative to the cell's own, or in 3D a bound on it, from the mean m and the
 * variance v of the eigenvalues: m + sqrt((d - 1) v) (Wolkowicz and Styan 1980). `a` is the metric between the
 * gradients of the barycentric coordinates, where the inverse of the cell's own is (1 + delta_mn) / 2.
 */
function largestRatio(a: Float64Array, at: number, d: number): number {
  const relative = (m: number, n: number): number => {
    let sum = a[at + m * d + n];
    for (let k = 0; k < d; k++) sum += a[at + k * d + n];
    return sum / 2;
  };
  let trace = 0, squares = 0;
  for (let m = 0; m < d; m++) {
    trace += relative(m, m);
    for (let n = 0; n < d; n++) squares += relative(m, n) * relative(n, m);
  }
  return trace / d + Math.sqrt((d - 1) * Math.max(0, squares / d - (trace / d) ** 2));
}

/**
 * The form (G grad u, grad v), where G has the size of the cell's J J^T and the mean shape of those round its vertices.
 * It keeps the stretching of a mesh, but not the way in which single cells are cut. In 2D and 3D; every rank must call it.
 */
export function smoothMetricForm(operators: Operators): UnitForm {
  const { space: { dimension: d, cellCount, cellNodes, element: { size, stiffness } }, cellGradients: g } = operators;
  const { data: means, stride } = vertexMetrics(operators), metric = new Float64Array(d * d);
  const products = new Float64Array(cellCount * d * d), stiffening = new Float64Array(cellCount);
  for (let cell = 0, at = 0; cell < cellCount; cell++, at += d * d) {
    ownMetric(operators, cell, metric);
    const ownSize = determinant(metric);
    metric.fill(0);
    for (let a = 0; a <= d; a++) {
      for (let k = 0; k < d * d; k++) metric[k] += means[cellNodes[cell * size + a] * stride + k];
    }
    const scale = (ownSize / determinant(metric)) ** (1 / d);
    for (let mn = 0; mn < d * d; mn++) {
      const m = at + (mn / d | 0) * d, n = at + mn % d * d;
      for (let k = 0; k < d * d; k++) products[at + mn] += scale * g[m + (k / d | 0)] * metric[k] * g[n + k % d];
    }
    stiffening[cell] = largestRatio(products, at, d);
  }
  const terms = symmetricTerms(stiffness, (m, n) => (cell) => products[(cell * d + m) * d + n]);
  return { terms, stiffening };
}
