import { compiled } from "../kernels/compiled.ts";
import { type Csr, diagonalOf } from "../linalg/csr.ts";
import { Field } from "../linalg/field.ts";
import { type Matrix, multiplyComponents } from "../linalg/matrix.ts";
import { withSharedRows } from "../linalg/shared_rows.ts";
import { simplexGeometry } from "../mesh/simplex.ts";
import { divideEntries } from "./assembler.ts";
import { boundaryNodes } from "./boundary.ts";
import { sumsAtNodes } from "./cell_sums.ts";
import type { Operators } from "./operators.ts";
import { overRadiusAdder } from "./over_radius.ts";
import type { Space } from "./space.ts";
import { allGradients, dotAt, subCellCorners } from "./sub_mesh.ts";
import { draftMeans, draftSlopes, draftStiffness } from "./sub_mesh_matrices.ts";

/** Adds the bulge of the parabola x_m x_n to component m d + n of the owned nodes. */
const addBulgeOfParabolas = compiled(function addBulgeOfParabolas(
  { data, stride }: Field,
  { dimension: d, owned, points }: Space,
  cornerNodes: Int32Array,
  cornerPoints: Int32Array,
  stiffnessDiagonal: Float64Array,
): void {
  const gradients = new Float64Array(12);
  for (let at = 0; at < cornerNodes.length; at += d + 1) {
    const volume = allGradients(d, points, cornerPoints, at, gradients);
    for (let a = 0; a <= d; a++) {
      const node = cornerNodes[at + a], from = cornerPoints[at + a] * d;
      for (let b = 0; b <= d && node < owned; b++) {
        if (b === a) continue;
        const to = cornerPoints[at + b] * d, weight = volume * dotAt(gradients, a, b, d) / stiffnessDiagonal[node];
        for (let m = 0; m < d; m++) {
          const along = weight * (points[to + m] - points[from + m]);
          for (let n = 0; n < d; n++) data[node * stride + m * d + n] += along * (points[to + n] - points[from + n]);
        }
      }
    }
  }
}, () => [allGradients, simplexGeometry, dotAt]);

/** Sets each of `ratios` to the length of a node's vector in one field over that in another. */
const compareLengths = compiled(
  function compareLengths(ratios: Float64Array, { data: above, stride }: Field, { data: below }: Field): void {
    for (let node = 0; node < ratios.length; node++) {
      ratios[node] = Math.sqrt(dotAt(above, node, node, stride)) / Math.sqrt(dotAt(below, node, node, stride));
    }
  },
  () => [dotAt],
);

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
    return this.#mean ??= this.#withRowsDivided(draftMeans(this.#operators), this.#operators.subMesh.mass);
  }

  /** Prepares to set a scalar to the mean divergence, on each patch, of a field with a component for each axis. */
  divergence(): (result: Field, vector: Field) => void {
    const { space: { dimension }, subMesh: { mass } } = this.#operators;
    const slopes = this.#derivatives ??= Array.from(
      { length: dimension },
      (_, axis) => this.#withRowsDivided(draftSlopes(this.#operators, axis), mass),
    );
    const inPlane = (result: Field, vector: Field): void =>
      multiplyComponents([result, 0], slopes, slopes.map((_, axis) => [vector, axis]), 1);
    if (!this.#operators.space.isAxisymmetric) return inPlane;
    const addRest = overRadiusAdder(this.#operators, "radial");
    return (result, vector) => {
      using planar = this.#operators.nodes.borrow(1);
      inPlane(planar, vector);
      addRest(result, planar, { radial: vector.component(0) });
    };
  }

  /**
   * The matrix that gives how far each node stands above its neighbours: a second difference, which is zero for a plane
   * on any mesh. That cannot be had on the boundary, so those rows are zero.
   */
  bulge(): Matrix {
    if (this.#bulge) return this.#bulge;
    const stiffness = this.#planarStiffness(), divisors = diagonalOf(stiffness);
    for (const node of boundaryNodes(this.#operators)) if (node < divisors.length) divisors[node] = 0;
    return this.#bulge = this.#withRowsDivided(stiffness.values, divisors);
  }

  /** A new field: the ratio of the fourth difference of parabolas to their second. It is zero on a grid. */
  irregularity(): Field {
    const { space, space: { dimension, owned }, nodes } = this.#operators,
      ratios = new Field(nodes, 1),
      bulge = this.bulge();
    using second = nodes.borrow(dimension ** 2), fourth = nodes.borrow(dimension ** 2);
    const [cornerNodes, cornerPoints] = [space.cellNodes, space.cellPoints].map((list) => subCellCorners(space, list));
    second.clear();
    addBulgeOfParabolas(second, space, cornerNodes, cornerPoints, diagonalOf(this.#planarStiffness()));
    second.exchange();
    bulge.multiply(fourth, second);
    compareLengths(ratios.data.subarray(0, owned), fourth, second);
    return ratios;
  }

  /** The mean volume of the whole cells round each owned node. In r-z, their mean area. */
  cellVolume(): Float64Array {
    const { space, cellSizes } = this.#operators, counts = sumsAtNodes(space, cellSizes.map(() => 1));
    return sumsAtNodes(space, cellSizes).slice(0, space.owned).map((volume, node) => volume / counts[node]);
  }

  #planarStiffness(): Csr {
    return draftStiffness(this.#operators, this.#operators.cellSizes);
  }

  #withRowsDivided(values: Float64Array, divisors: Float64Array): Matrix {
    const { subMesh: { pattern }, nodes: { heap } } = this.#operators;
    divideEntries(pattern, values, divisors, new Float64Array(0));
    return withSharedRows(heap, { pattern, values });
  }
}
