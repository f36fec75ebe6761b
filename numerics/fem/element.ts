import { denseMatrix } from "../linalg/dense.ts";
import { simplexQuadrature } from "./quadrature.ts";

/** The Lagrange polynomials on a simplex. */
export type Basis = Pick<Element, "lattice" | "values" | "slopes">;

/**
 * The Lagrange element on a simplex of volume 1. Derivatives are along the barycentric coordinates 1 to d, and
 * matrices are `size` by `size`, row after row.
 */
export interface Element {
  /** The number of nodes. */
  readonly size: number;
  /** Each node's barycentric coordinates times the degree. The vertices come first. */
  readonly lattice: readonly (readonly number[])[];
  /** The linear cells between the nodes. */
  readonly subCells: readonly (readonly number[])[];
  /** The pairs of nodes on the edges of those, but for pairs of which neither has a positive weight. */
  readonly edges: readonly (readonly [number, number])[];
  /** The basis functions at a barycentric point. */
  values(point: readonly number[]): number[];
  /** Their derivatives there, indexed by direction, then node. */
  slopes(point: readonly number[]): number[][];
  /** The integral of each basis function. Some are zero or negative. */
  readonly weights: readonly number[];
  /** The integrals of products of basis functions. */
  readonly mass: Float64Array;
  /** For each direction: the row's function times the derivative of the column's. */
  readonly derivative: readonly Float64Array[];
  /** For each pair of directions: the row's derivative along the first times the column's along the second. */
  readonly stiffness: readonly (readonly Float64Array[])[];
  /** The stiffness matrix of the equilateral simplex with unit edges: the paper's viscous form. */
  readonly viscous: Float64Array;
}

function compositions(total: number, parts: number): number[][] {
  if (parts === 1) return [[total]];
  return Array.from({ length: total + 1 }, (_, last) => last)
    .flatMap((last) => compositions(total - last, parts - 1).map((rest) => [...rest, last]));
}

/** Freudenthal's subdivision: every path that hands one unit from each coordinate to the next, in any order. */
function subdivide(lattice: number[][]): number[][] {
  const base = lattice[0][0] + 1, codes = lattice.map((index) => index.reduceRight((code, part) => code * base + part));
  const nodeAt = new Map(codes.map((code, node) => [code, node])), cells: number[][] = [];
  function extend(path: number[], moves: number[]): void {
    if (moves.length === 0) cells.push(path);
    for (const move of moves) {
      const from = path[path.length - 1];
      if (lattice[from][move] === 0) continue;
      extend([...path, nodeAt.get(codes[from] + (base - 1) * base ** move)!], moves.filter((other) => other !== move));
    }
  }
  const moves = lattice[0].slice(1).map((_, move) => move);
  lattice.forEach((_, node) => extend([node], moves));
  return cells;
}

/** The polynomial that is 1 at `order` and 0 at the whole numbers below, and its derivative. */
function factor(order: number, x: number): [number, number] {
  let value = 1, slope = 0;
  for (let m = 0; m < order; m++) {
    slope = (slope * (x - m) + value) / (m + 1);
    value *= (x - m) / (m + 1);
  }
  return [value, slope];
}

/** The nodes of a simplex whose edges are cut into `parts`, the vertices first, and the linear cells between them. */
export function subdivision(dimension: number, parts: number): { lattice: number[][]; subCells: number[][] } {
  const support = (index: number[]): number => index.filter((part) => part > 0).length;
  const lattice = compositions(parts, dimension + 1).sort((a, b) => support(a) - support(b));
  return { lattice, subCells: subdivide(lattice) };
}

/** The polynomials of a dimension and degree. */
export function lagrangeBasis(dimension: number, degree: number): Basis {
  const { lattice } = subdivision(dimension, degree), directions = Array.from({ length: dimension }, (_, k) => k);
  // The product over the barycentric coordinates, differentiated in the one given.
  const product = (index: number[], point: readonly number[], differentiated: number): number =>
    index.reduce((result, order, k) => result * factor(order, degree * point[k])[k === differentiated ? 1 : 0], 1);
  const values = (point: readonly number[]): number[] => lattice.map((index) => product(index, point, -1));
  const slopes = (point: readonly number[]): number[][] =>
    directions.map((k) => lattice.map((index) => degree * (product(index, point, k + 1) - product(index, point, 0))));
  return { lattice, values, slopes };
}

/** The element of a dimension and degree. */
export function lagrangeElement(dimension: number, degree: number): Element {
  const { lattice, values, slopes } = lagrangeBasis(dimension, degree), { subCells } = subdivision(dimension, degree);
  const size = lattice.length, directions = Array.from({ length: dimension }, (_, k) => k);
  const rule = simplexQuadrature(dimension, 2 * degree);
  const valueTable = rule.points.map(values), slopeTable = rule.points.map(slopes);
  const slopeAlong = (k: number): number[][] => slopeTable.map((atPoint) => atPoint[k]);
  const integrals = (rows: number[][], columns: number[][]): Float64Array =>
    denseMatrix(size, (a, b) => rule.weights.reduce((sum, weight, q) => sum + weight * rows[q][a] * columns[q][b], 0));

  const mass = integrals(valueTable, valueTable);
  const stiffness = directions.map((m) => directions.map((n) => integrals(slopeAlong(m), slopeAlong(n))));
  const viscous = new Float64Array(size * size);
  for (const m of directions) {
    for (const n of directions) {
      const metric = (m === n ? 2 * dimension : -2) / (dimension + 1);
      stiffness[m][n].forEach((entry, i) => viscous[i] += metric * entry);
    }
  }
  const weights = lattice.map((_, a) => mass.subarray(a * size, (a + 1) * size).reduce((sum, entry) => sum + entry))
    .map((weight) => Math.abs(weight) < 1e-14 ? 0 : weight);
  const derivative = directions.map((k) => integrals(valueTable, slopeAlong(k)));
  const areJoined = (a: number, b: number): boolean =>
    (weights[a] > 0 || weights[b] > 0) && subCells.some((corners) => corners.includes(a) && corners.includes(b));
  const edges = lattice.flatMap((_, a) => lattice.flatMap((_, b) => b > a && areJoined(a, b) ? [[a, b] as const] : []));
  return { size, lattice, subCells, edges, values, slopes, weights, mass, derivative, stiffness, viscous };
}

/** For each barycentric direction, the integral of each basis function's derivative over the unit cell. */
export function slopeIntegrals({ size, derivative, weights }: Element): number[][] {
  return derivative.map((matrix) =>
    weights.map((_, b) => weights.reduce((sum, _, a) => sum + matrix[a * size + b], 0))
  );
}
