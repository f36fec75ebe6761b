import type { Basis } from "./element.ts";
import type { Quadrature } from "./quadrature.ts";
import type { Space } from "./space.ts";

/** What a cell's shape is made from. */
export type Shaped = Pick<Space, "dimension" | "isAxisymmetric" | "points" | "cellPoints" | "volumeFactors">;

const FACTORIALS = [1, 2, 6];

/** Writes the inverse of a d by d matrix to `out[at]` onwards, and returns its determinant. */
function invertSmall(d: number, a: Float64Array, out: Float64Array, at: number): number {
  let determinant = 0;
  for (let i = 0; i < d; i++) {
    for (let j = 0; j < d; j++) {
      const i1 = (i + 1) % d * d, i2 = (i + 2) % d * d, j1 = (j + 1) % d, j2 = (j + 2) % d;
      const cofactor = d === 3 ? a[i1 + j1] * a[i2 + j2] - a[i1 + j2] * a[i2 + j1] : d === 1 ? 1 : a[i1 + j1];
      out[at + j * d + i] = d === 2 && i !== j ? -cofactor : cofactor;
      if (i === 0) determinant += a[j] * out[at + j * d];
    }
  }
  for (let k = 0; k < d * d; k++) out[at + k] /= determinant;
  return determinant;
}

/** A quadrature rule on one cell at a time. It follows the cell's curves, and in r-z its radius. */
export class CellRule {
  /** The number of points, and of the cell's nodes. */
  readonly count: number;
  readonly size: number;
  /** For each point, the basis functions. */
  readonly basis: Float64Array;
  /** For each point and barycentric direction, their derivatives. */
  readonly referenceSlopes: Float64Array;
  /** For each point: its coordinates, and the gradients of the barycentric coordinates 1 to d. */
  readonly places: Float64Array;
  readonly gradients: Float64Array;
  /** At each point, the signed volume of the straight cell that has these gradients. */
  readonly sizes: Float64Array;
  /** The volume that each point stands for. In r-z it is that of a ring. */
  readonly weights: Float64Array;
  /** Their sum. */
  volume = 0;
  readonly #space: Shaped;
  readonly #shares: readonly number[];
  readonly #jacobian = new Float64Array(9);
  readonly #offsets: Float64Array;

  constructor(space: Shaped, element: Basis, { points, weights }: Quadrature) {
    const { dimension: d } = space, count = this.count = points.length;
    this.size = element.lattice.length;
    this.basis = Float64Array.from(points.flatMap(element.values));
    this.referenceSlopes = Float64Array.from(points.flatMap((point) => element.slopes(point).flat()));
    this.places = new Float64Array(count * d);
    this.gradients = new Float64Array(count * d * d);
    this.sizes = new Float64Array(count);
    this.weights = new Float64Array(count);
    this.#space = space;
    this.#shares = weights;
    this.#offsets = new Float64Array(d * this.size);
  }

  moveTo(cell: number): this {
    const { dimension: d, points, cellPoints, isAxisymmetric, volumeFactors } = this.#space;
    const { size, basis, referenceSlopes, places, gradients } = this, jacobian = this.#jacobian, x = this.#offsets;
    const origin = cellPoints[cell * size] * d, factor = volumeFactors?.[cell] ?? 1;
    // Differences from one vertex keep round-off to the cell's own size.
    for (let a = 0; a < size; a++) {
      for (let i = 0, at = cellPoints[cell * size + a] * d; i < d; i++) {
        x[i * size + a] = points[at + i] - points[origin + i];
      }
    }
    this.volume = 0;
    for (let q = 0; q < this.count; q++) {
      for (let i = 0; i < d; i++) {
        places[q * d + i] = points[origin + i] + dot(basis, q * size, x, i * size, size);
        for (let m = 0; m < d; m++) jacobian[i * d + m] = dot(referenceSlopes, (q * d + m) * size, x, i * size, size);
      }
      this.sizes[q] = factor * invertSmall(d, jacobian, gradients, q * d * d) / FACTORIALS[d - 1];
      for (let k = 0; factor !== 1 && k < d * d; k++) gradients[q * d * d + k] /= factor;
      const ring = isAxisymmetric ? 2 * Math.PI * places[q * d] : 1;
      this.volume += this.weights[q] = this.#shares[q] * Math.abs(this.sizes[q]) * ring;
    }
    return this;
  }

  /** Writes the derivatives of the basis functions along an axis at a point to `out[at]` onwards. */
  slopes(q: number, axis: number, out: Float64Array, at = 0): void {
    const { size, referenceSlopes, gradients } = this, d = this.#space.dimension;
    for (let a = 0; a < size; a++) {
      let sum = 0;
      for (let m = 0; m < d; m++) sum += referenceSlopes[(q * d + m) * size + a] * gradients[(q * d + m) * d + axis];
      out[at + a] = sum;
    }
  }

  /** At a point of the face opposite a vertex: the outward normal, times the area of the straight face that fits there. */
  outward(q: number, opposite: number): number[] {
    const d = this.#space.dimension, scale = d * Math.abs(this.sizes[q]);
    return Array.from({ length: d }, (_, axis) => {
      let sum = 0;
      for (let m = 0; m < d; m++) {
        sum += (opposite === 0 ? 1 : opposite === m + 1 ? -1 : 0) * this.gradients[(q * d + m) * d + axis];
      }
      return scale * sum;
    });
  }

  /** The same as a unit normal and an area, which in r-z is that of a band round the axis. */
  onFace(q: number, opposite: number): { normal: number[]; area: number } {
    const { dimension: d, isAxisymmetric } = this.#space,
      outward = this.outward(q, opposite),
      size = Math.hypot(...outward);
    return {
      normal: outward.map((part) => part / size),
      area: isAxisymmetric ? 2 * Math.PI * this.places[q * d] * size : size,
    };
  }
}

/** The product of two vectors within longer arrays. */
export function dot(x: Float64Array, from: number, y: Float64Array, at: number, length: number): number {
  let sum = 0;
  for (let k = 0; k < length; k++) sum += x[from + k] * y[at + k];
  return sum;
}

/** Adds `factor` times x y^T to the square matrix at `out[at]`. */
export function addOuter(
  out: Float64Array,
  at: number,
  size: number,
  factor: number,
  x: Float64Array,
  xAt: number,
  y: Float64Array,
  yAt: number,
): void {
  for (let a = 0; a < size; a++) {
    const row = factor * x[xAt + a];
    for (let b = 0; b < size; b++) out[at++] += row * y[yAt + b];
  }
}

/** Points without weights, as a rule. */
export function ruleAt(points: readonly (readonly number[])[]): Quadrature {
  return { points, weights: points.map(() => 1 / points.length) };
}

/** The nodes of an element, in barycentric coordinates. */
export function barycentricNodes({ lattice }: Basis): number[][] {
  return lattice.map((index) => index.map((part) => part / lattice[0][0]));
}
