import { Field } from "../linalg/field.ts";
import { type Matrix, multiplyComponents } from "../linalg/matrix.ts";
import { withSharedRows } from "../linalg/shared_rows.ts";
import { boundaryNodes } from "./boundary.ts";
import { sumsAtNodes } from "./cell_sums.ts";
import type { Operators } from "./operators.ts";
import { assembleOnSubMesh, dotAt, gradientProducts, type SubCellMatrix, subMeshStiffness } from "./sub_mesh.ts";

/** Local measures on each node's patch of the sub-mesh. Each is built at its first use, which every rank must share. */
export class Patches {
  readonly #operators: Operators;
  #mean?: Matrix;
  #bulge?: Matrix;
  #derivatives?: Matrix[];

  /** @internal */
  constructor(operators: Operators) {
    this.#operators = operators;
  }

  /** The matrix that gives the mean over each patch. */
  mean(): Matrix {
    return this.#mean ??= this.#averaged((matrix) => {
      for (let k = 0; k < matrix.length; k++) matrix[k] = 1 / matrix.length;
    });
  }

  /** Prepares to set a scalar to the mean divergence, on each patch, of a field with a component for each axis. */
  divergence(): (result: Field, vector: Field) => void {
    const { dimension: d } = this.#operators.space;
    const slopes = this.#derivatives ??= Array.from(
      { length: d },
      (_, axis) =>
        this.#averaged((matrix, g) => {
          for (let b = 0; b <= d; b++) for (let a = 0; a <= d; a++) matrix[a * (d + 1) + b] = g[b * d + axis] / (d + 1);
        }),
    );
    return (result, vector) => multiplyComponents([result, 0], slopes, slopes.map((_, axis) => [vector, axis]), 1);
  }

  /**
   * The matrix that gives how far each node stands above its neighbours: a second difference, which is zero for a plane
   * on any mesh. That cannot be had on the boundary, so those rows are zero.
   */
  bulge(): Matrix {
    if (this.#bulge) return this.#bulge;
    const { space, subMesh } = this.#operators, outer = new Set(boundaryNodes(this.#operators));
    const { rowStart, columns, values } = subMeshStiffness(space, subMesh);
    const diagonal = (row: number): number => values[columns.indexOf(row, rowStart[row])];
    return this.#bulge = this.#withRowsDivided(values.slice(), (row) => outer.has(row) ? 0 : diagonal(row));
  }

  /** A new field: the ratio of the fourth difference of parabolas to their second. It is zero on a grid. */
  irregularity(): Field {
    const { space: { dimension, owned }, nodes } = this.#operators, ratios = new Field(nodes, 1), bulge = this.bulge();
    using second = nodes.borrow(dimension ** 2), fourth = nodes.borrow(dimension ** 2);
    this.#bulgeOfParabolas(second);
    second.exchange();
    bulge.multiply(fourth, second);
    const norm = ({ data, stride }: Field, node: number): number => Math.sqrt(dotAt(data, node, node, stride));
    for (let node = 0; node < owned; node++) ratios.data[node] = norm(fourth, node) / norm(second, node);
    return ratios;
  }

  /** The mean volume of the whole cells round each owned node. */
  cellVolume(): Float64Array {
    const { space, cellVolumes } = this.#operators, counts = sumsAtNodes(space, cellVolumes.map(() => 1));
    return sumsAtNodes(space, cellVolumes).slice(0, space.owned).map((volume, node) => volume / counts[node]);
  }

  /** Sets component m d + n of `result` to the bulge of the parabola x_m x_n, at the owned nodes. */
  #bulgeOfParabolas({ data, stride }: Field): void {
    const { space, subMesh } = this.#operators, { dimension: d, points } = space, { start, columns } = subMesh.pattern;
    const { values: stiffness } = subMeshStiffness(space, subMesh);
    for (let m = 0; m < d; m++) {
      for (let n = m; n < d; n++) {
        const values = assembleOnSubMesh(space, subMesh.pattern, (matrix, gradients, corners, at) => {
          gradientProducts(matrix, gradients, d);
          for (let a = 0, k = 0; a <= d; a++) {
            for (let b = 0, from = corners[at + a] * d; b <= d; b++, k++) {
              const to = corners[at + b] * d;
              matrix[k] = matrix[k] * (points[to + m] - points[from + m]) * (points[to + n] - points[from + n]);
            }
          }
        });
        for (let node = 0; node < space.owned; node++) {
          let sum = 0;
          for (let k = start[node]; k < start[node + 1]; k++) sum += values[k];
          const bulge = sum / stiffness[columns.indexOf(node, start[node])];
          data[node * stride + m * d + n] = data[node * stride + n * d + m] = bulge;
        }
      }
    }
  }

  #averaged(ofCell: SubCellMatrix): Matrix {
    const { space, subMesh: { pattern, mass } } = this.#operators;
    return this.#withRowsDivided(assembleOnSubMesh(space, pattern, ofCell), (row) => mass[row]);
  }

  /** A row whose divisor is zero becomes zero. */
  #withRowsDivided(values: Float64Array, divisor: (row: number) => number): Matrix {
    const { subMesh: { pattern }, nodes: { heap } } = this.#operators;
    for (let row = 0; row < pattern.rows; row++) {
      const by = divisor(row);
      for (let k = pattern.start[row]; k < pattern.start[row + 1]; k++) values[k] = by ? values[k] / by : 0;
    }
    return withSharedRows(heap, { pattern, values });
  }
}
