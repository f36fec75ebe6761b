// Most cells' matrices are those of the reference element, times a few numbers. A curved cell's are not, nor are those of
// any cell in r-z. Such uneven cells have matrices of their own, found by quadrature. All are for a volume of 1.
import { NO_MULTIPLIERS } from "../kernels/assembly.ts";
import { compiled } from "../kernels/compiled.ts";
import type { Heap } from "../kernels/heap.ts";
import { integersBetween, positionsIn } from "../linalg/tables.ts";
import type { Form, OwnMatrices } from "./assembler.ts";
import { addOuter, CellRule } from "./cell_rule.ts";
import { CurvedFaces } from "./curved_faces.ts";
import { simplexQuadrature } from "./quadrature.ts";
import { isAllUneven, type Space } from "./space.ts";

/** Fills the matrix at `out[at]`, which starts as zeros, for the k-th of some cells. */
export type MatrixFiller = (out: Float64Array, at: number, k: number, cell: number) => void;

/** A form in which some cells have the matrices that `fill` gives, in place of the references'. */
export function withOwnMatrices(space: Space, form: Form, cells: Int32Array, fill: MatrixFiller): Form {
  const entries = space.element.size ** 2, matrices = new Float64Array(cells.length * entries);
  cells.forEach((cell, k) => fill(matrices, k * entries, k, cell));
  return withMatrices(space, form, { cells, matrices });
}

/** The same for matrices that are at hand, and may be overwritten. */
function withMatrices(space: Space, form: Form, { cells, matrices }: OwnMatrices): Form {
  const entries = space.element.size ** 2;
  if (cells.length === 0) return form;
  if (cells.length === space.cellCount && isAllUneven(space)) {
    return { references: [], weights: form.weights, own: { cells, matrices } };
  }
  const { references, numbers, multipliers: { stride, sums } = NO_MULTIPLIERS } = form;
  cells.forEach((cell, k) =>
    references.forEach((reference, t) => {
      const factor = sums[t].reduce(
        (sum, places) => sum + places.reduce((p, n) => p * numbers![cell * stride + n], 1),
        0,
      );
      for (let e = 0; e < entries; e++) matrices[k * entries + e] -= factor * reference[e];
    })
  );
  return { ...form, own: { cells, matrices } };
}

/** Each of some matrices times `factor`, with `ofSums` times the sums of its columns added to its diagonal. */
const rescaled = compiled(function rescaled(table: Float64Array, size: number, factor: number, ofSums: number) {
  const result = new Float64Array(table.length);
  for (let at = 0; at < table.length; at += size * size) {
    for (let b = 0; b < size; b++) {
      let sum = 0;
      for (let a = 0, e = at + b; a < size; a++, e += size) sum += table[e], result[e] = factor * table[e];
      result[at + b * size + b] += ofSums * sum;
    }
  }
  return result;
});

/**
 * A rule that is exact for a cell's derivative matrices, on which conservation and uniform states rest. It has points enough
 * for a regular mass matrix.
 */
export function exactRule(space: Space, isCurved: boolean): CellRule {
  const { dimension: d, degree, isAxisymmetric, element } = space, ofRadius = isAxisymmetric ? degree : 0;
  const exactness = isCurved ? Math.max(2 * degree, degree + d * (degree - 1) + ofRadius) : 2 * degree + 1;
  return new CellRule(space, element, simplexQuadrature(d, exactness));
}

/** One rank's uneven cells. Each array has a block for each of them in turn. */
export class UnevenCells {
  readonly cells: Int32Array;
  /** For each of the rank's cells, its place among these, or -1. */
  readonly places: Int32Array;
  readonly mass: Float64Array;
  /** For each axis, its part of the divergence. In r-z the first is (1 / r) d(r F)/dr. */
  readonly derivative: readonly Float64Array[];
  /** In r-z, the mass matrix with 1 / r inside. */
  readonly overRadius?: Float64Array;
  /** The integral of each basis function. */
  readonly shares: Float64Array;
  /** For each cell: the least ratio of a node's mass to that in an even cell. Beside the axis it is far below 1. */
  readonly thinness: Float64Array;
  readonly faces: CurvedFaces;
  readonly #space: Space;
  readonly #isCurved: Int32Array;
  readonly #rules: CellRule[] = [];

  /** Corrects the cells' `volumes` on the way. */
  constructor(space: Space, heap: Heap, volumes: Float64Array) {
    const { dimension: d, cellCount, curvedCells, isAxisymmetric, element: { size, mass: even } } = space;
    const cells = this.cells = heap.integers(isAllUneven(space) ? integersBetween(0, cellCount) : curvedCells);
    const entries = size * size, matrices = (): Float64Array => new Float64Array(cells.length * entries);
    const mass = this.mass = matrices(), derivative = this.derivative = Array.from({ length: d }, matrices);
    const overRadius = this.overRadius = isAxisymmetric ? matrices() : undefined, slopes = new Float64Array(size);
    this.places = positionsIn(cells, cellCount);
    this.shares = new Float64Array(cells.length * size);
    this.thinness = new Float64Array(cells.length).fill(1);
    this.#space = space;
    this.#isCurved = positionsIn(curvedCells, cellCount);
    cells.forEach((cell, k) => {
      const rule = this.ruleOn(cell), { basis } = rule, at = k * entries;
      volumes[cell] = rule.volume;
      for (let q = 0; q < rule.count; q++) {
        const share = rule.weights[q] / rule.volume, from = q * size;
        addOuter(mass, at, size, share, basis, from, basis, from);
        for (let axis = 0; axis < d; axis++) {
          rule.slopes(q, axis, slopes);
          addOuter(derivative[axis], at, size, share, basis, from, slopes, 0);
        }
        if (!overRadius) continue;
        const overR = 1 / (rule.places[q * d] * (space.volumeFactors?.[cell] ?? 1));
        addOuter(overRadius, at, size, share * overR, basis, from, basis, from);
      }
      for (let e = 0; e < entries; e++) {
        this.shares[k * size + (e / size | 0)] += mass[at + e];
        if (overRadius) derivative[0][at + e] += overRadius[at + e];
        if (e % (size + 1) === 0) this.thinness[k] = Math.min(this.thinness[k], mass[at + e] / even[e]);
      }
    });
    this.faces = new CurvedFaces(space);
    for (const face of new Set(space.boundaries.flatMap(({ faces }) => [...faces]))) {
      const cell = Math.floor(face / (d + 1));
      if (!this.isCurved(cell)) continue;
      this.faces.addNodalFlux(cell, face % (d + 1), derivative, this.places[cell] * entries, 1 / volumes[cell]);
    }
  }

  isCurved(cell: number): boolean {
    return this.#isCurved[cell] >= 0;
  }

  /** An exact rule, which the next call moves on. */
  ruleOn(cell: number): CellRule {
    const isCurved = this.isCurved(cell);
    return (this.#rules[Number(isCurved)] ??= exactRule(this.#space, isCurved)).moveTo(cell);
  }

  /** A form in which these cells have `factor` times one of the tables here, plus `ofSums` times its lumped form. */
  amendWith(form: Form, table: Float64Array, factor = 1, ofSums = 0): Form {
    const matrices = rescaled(table, this.#space.element.size, factor, ofSums);
    return withMatrices(this.#space, form, { cells: this.cells, matrices });
  }

  /** The same for (G grad u, grad v). `metric` writes G between the gradients of the barycentric coordinates. */
  amendStiffness(form: Form, metric: (rule: CellRule, q: number, cell: number, G: Float64Array) => void): Form {
    const { dimension: d, element: { size } } = this.#space, G = new Float64Array(d * d), row = new Float64Array(size);
    return withOwnMatrices(this.#space, form, this.cells, (out, at, _, cell) => {
      const rule = this.ruleOn(cell), slopes = rule.referenceSlopes;
      for (let q = 0; q < rule.count; q++) {
        metric(rule, q, cell, G);
        for (let m = 0; m < d; m++) {
          row.fill(0);
          for (let n = 0; n < d; n++) {
            for (let b = 0; b < size; b++) row[b] += G[m * d + n] * slopes[(q * d + n) * size + b];
          }
          addOuter(out, at, size, rule.weights[q] / rule.volume, slopes, (q * d + m) * size, row, 0);
        }
      }
    });
  }

  /** The sum of a column of the k-th cell's derivative: the integral of that node's function times the outward normal. */
  columnSum(k: number, axis: number, b: number): number {
    const { size } = this.#space.element, matrix = this.derivative[axis];
    let sum = 0;
    for (let a = 0; a < size; a++) sum += matrix[(k * size + a) * size + b];
    return sum;
  }
}
