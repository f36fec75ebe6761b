// The kernels of a gradient form take one set of gradients for each cell, and know nothing of r-z. This mends what they
// give at the points of uneven cells, and what they are to take.
import type { Field } from "../linalg/field.ts";
import { invert } from "../linalg/dense.ts";
import { CellRule } from "./cell_rule.ts";
import type { Operators } from "./operators.ts";
import type { Quadrature } from "./quadrature.ts";

/** At quadrature points: a field `w`, its derivatives `dx`, `dy` and `dz`, and a flux `fx`, `fy` and `fz`. */
export type FluxPoints = Readonly<Record<"w" | "dx" | "dy" | "dz" | "fx" | "fy" | "fz", Float64Array>>;

/** In r-z: where the vectors of three components start, in w and in T. */
export interface Vectors {
  /** In w. */
  readonly ofField: readonly number[];
  /** In T. */
  readonly ofFlux: readonly number[];
}

/** The points of one rule in some consecutive cells, of which some are uneven. */
export class UnevenPoints {
  /** For each point in turn: 1 / r, in r-z. */
  readonly #overRadius: Float64Array;
  /** For each point of a curved cell: its place in turn, and the matrix from the straight cell's derivatives to the true. */
  readonly #curved: number[] = [];
  readonly #turns: number[] = [];
  readonly #operators: Operators;
  readonly #basis: Float64Array;
  readonly #first: number;
  readonly #vector = new Float64Array(3);

  constructor(operators: Operators, rule: CellRule, first: number, cells: number) {
    const { space: { dimension: d, isAxisymmetric }, cellGradients, uneven } = operators;
    this.#operators = operators;
    this.#basis = rule.basis;
    this.#first = first;
    this.#overRadius = new Float64Array(isAxisymmetric ? cells * rule.count : 0);
    for (let cell = first, point = 0; cell < first + cells; cell++, point += rule.count) {
      if (uneven!.places[cell] < 0) continue;
      const { places, gradients } = rule.moveTo(cell);
      for (let q = 0; isAxisymmetric && q < rule.count; q++) this.#overRadius[point + q] = 1 / places[2 * q];
      if (!uneven!.isCurved(cell)) continue;
      const edges = invert(cellGradients.subarray(cell * d * d, (cell + 1) * d * d));
      for (let q = 0; q < rule.count; q++) {
        this.#curved.push(point + q);
        for (let k = 0; k < d * d; k++) {
          let sum = 0;
          for (let m = 0; m < d; m++) sum += gradients[(q * d + m) * d + (k / d | 0)] * edges[k % d * d + m];
          this.#turns.push(sum);
        }
      }
    }
  }

  /** Those of a run of cells, unless they are all even. */
  static of(operators: Operators, rule: CellRule | undefined, first: number, cells: number): UnevenPoints | undefined {
    const isEven = !rule || operators.uneven!.places.subarray(first, first + cells).every((place) => place < 0);
    return isEven ? undefined : new UnevenPoints(operators, rule, first, cells);
  }

  /** The rule for `of`. */
  static ruleFor({ space, uneven }: Operators, quadrature: Quadrature): CellRule | undefined {
    return uneven && new CellRule(space, space.element, quadrature);
  }

  /** Multiplies the vectors along the axes by each curved point's matrix, or by its transpose. */
  #turn(along: readonly Float64Array[], stride: number, isTransposed: boolean): void {
    const d = this.#operators.space.dimension, turns = this.#turns, vector = this.#vector;
    const [row, column] = isTransposed ? [1, d] : [d, 1];
    this.#curved.forEach((point, n) => {
      for (let at = point * stride; at < (point + 1) * stride; at++) {
        for (let j = 0; j < d; j++) vector[j] = along[j][at];
        for (let i = 0; i < d; i++) {
          let sum = 0;
          for (let j = 0; j < d; j++) sum += turns[n * d * d + i * row + j * column] * vector[j];
          along[i][at] = sum;
        }
      }
    });
  }

  /** Makes the derivatives the true ones. Along phi, a vector's is (-v_phi, 0, v_r) / r. */
  mendSlopes({ w, dx, dy, dz }: FluxPoints, stride: number, { ofField }: Vectors): void {
    const overRadius = this.#overRadius;
    this.#turn([dx, dy, dz], stride, false);
    for (const vector of ofField) {
      for (let point = 0, at = vector; point < overRadius.length; point++, at += stride) {
        dz[at] = -w[at + 2] * overRadius[point];
        dz[at + 2] = w[at] * overRadius[point];
      }
    }
  }

  /** Turns the flux so that the straight cell's slopes test it rightly. */
  mendFlux({ fx, fy, fz }: FluxPoints, stride: number): void {
    this.#turn([fx, fy, fz], stride, true);
  }

  /** Adds what the derivatives of the test functions along phi take from T. `weights` start with those of these points. */
  addHoop(
    { data: load, stride: step }: Field,
    { fz }: FluxPoints,
    stride: number,
    weights: Float64Array,
    targets: readonly number[],
    { ofFlux }: Vectors,
  ): void {
    const { cellNodes, element: { size } } = this.#operators.space, overRadius = this.#overRadius, basis = this.#basis;
    for (const vector of ofFlux) {
      const radial = targets[vector], azimuthal = targets[vector + 2];
      for (let point = 0, first = this.#first * size, from = 0; point < overRadius.length; point++) {
        const share = weights[point] * overRadius[point], at = point * stride + vector;
        const outwards = -share * fz[at + 2], round = share * fz[at];
        for (let a = 0; a < size; a++) {
          const to = cellNodes[first + a] * step;
          load[to + radial] += outwards * basis[from + a];
          if (azimuthal >= 0) load[to + azimuthal] += round * basis[from + a];
        }
        if ((from += size) === basis.length) from = 0, first += size;
      }
    }
  }
}
