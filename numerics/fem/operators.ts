import { compiled } from "../kernels/compiled.ts";
import type { Heap } from "../kernels/heap.ts";
import { ChebyshevSolver } from "../linalg/chebyshev.ts";
import { type Field, NodeSet } from "../linalg/field.ts";
import { Matrix, multiplyComponents } from "../linalg/matrix.ts";
import { Pattern } from "../linalg/pattern.ts";
import { integersBetween } from "../linalg/tables.ts";
import { simplexGeometry } from "../mesh/simplex.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { reduceNumber } from "../parallel/collectives.ts";
import { Assembler, type CellTerm, type Form } from "./assembler.ts";
import { CorrectedMass } from "./corrected_mass.ts";
import type { Element } from "./element.ts";
import { cellTerms, laplacianForm, slopeForm, stiffnessForm } from "./forms.ts";
import { jacobiPreconditioner, massPreconditioner } from "./mass.ts";
import { Patches } from "./patches.ts";
import type { Space } from "./space.ts";
import { buildSubMesh, type SubMesh } from "./sub_mesh.ts";
import { UnevenCells } from "./uneven_cells.ts";

/** Fills in the volumes and gradients of the straight cells between the vertices. */
const measureCells = compiled(function measureCells(
  { dimension: d, points, cellPoints }: Space,
  size: number,
  { cellVolumes, cellGradients }: Pick<Operators, "cellVolumes" | "cellGradients">,
): void {
  for (let cell = 0; cell < cellVolumes.length; cell++) {
    cellVolumes[cell] = Math.abs(simplexGeometry(d, points, cellPoints, cell * size, cellGradients, cell * d * d));
  }
}, () => [simplexGeometry]);

/** Sums the owned nodes' weights. `shares` are the element's, and `own` those of the cells that have a place. */
const weighNodes = compiled(function weighNodes(
  { cellNodes }: Space,
  shares: Float64Array,
  { cellVolumes, weights }: Pick<Operators, "cellVolumes" | "weights">,
  { places, shares: own }: Pick<UnevenCells, "places" | "shares">,
): void {
  for (let cell = 0, at = 0; cell < cellVolumes.length; cell++) {
    const first = places.length > 0 ? places[cell] * shares.length : -1;
    for (let a = 0; a < shares.length; a++, at++) {
      if (cellNodes[at] < weights.length) {
        weights[cellNodes[at]] += cellVolumes[cell] * (first < 0 ? shares[a] : own[first + a]);
      }
    }
  }
});

const ALL_EVEN = { places: new Int32Array(0), shares: new Float64Array(0) };

/** The sum of the volumes of all ranks' cells. Every rank must call it. */
function wholeVolume(comm: Communicator, volumes: Float64Array): number {
  let sum = 0, lost = 0;
  for (const volume of volumes) {
    const term = volume - lost, next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return reduceNumber(comm, sum, "sum");
}

/** The finite element operators of one rank. None of them knows any physics. */
export class Operators {
  /** The space that they act on. */
  readonly space: Space;
  /** @internal */
  readonly nodes: NodeSet;
  /** @internal */
  readonly assembler: Assembler;
  /**
   * Set on every rank if the mesh has curved cells, or is in r-z.
   * @internal
   */
  readonly uneven?: UnevenCells;
  /** The volume of each cell. In r-z, that of its ring. */
  readonly cellVolumes: Float64Array;
  /** The volume of the straight cell between each one's vertices, and in r-z its area. */
  readonly cellSizes: Float64Array;
  /** For each such straight cell, the gradients of its barycentric coordinates 1 to d. */
  readonly cellGradients: Float64Array;
  /** The integral of each owned node's basis function. From degree 2 on, some are zero or negative. */
  readonly weights: Float64Array;
  /** The consistent mass matrix. */
  readonly mass: Matrix;
  /** Solves with the mass matrix. However loose the tolerance, the solution's integral is exact. */
  readonly massSolver: ChebyshevSolver;
  /** An inverse of the mass matrix that is exact only for constants and integrals. At degree 1, the lumped one. */
  readonly roughInverseMass: Matrix;
  /** For each axis, the integrals of the row's basis function times the column's part of a divergence. */
  readonly derivative: readonly Matrix[];
  /** In r-z: minus the integrals of products of basis functions over r. It acts on the hoop terms as those on the flux. */
  readonly hoop?: Matrix;
  /** Those of `derivative`, and then `hoop` if there is one. */
  readonly transport: readonly Matrix[];
  /** The P1 mesh whose vertices are the nodes. */
  readonly subMesh: SubMesh;
  /** Means, differences and sizes on the sub-mesh. */
  readonly patches: Patches = new Patches(this);
  #gradient?: readonly Matrix[];
  #correctedMass?: CorrectedMass;
  #identity?: Pattern;

  /** @internal */
  constructor(space: Space, heap: Heap, comm: Communicator) {
    const { dimension: d, element, cellCount, cellNodes, owned, total } = space;
    this.space = { ...space, whole: { ...space.whole }, cellNodes: heap.integers(cellNodes) };
    this.nodes = new NodeSet(heap, comm, owned, total, space.links);
    const assembler = this.assembler = new Assembler(heap, this.space);
    const volumes = this.cellVolumes = heap.floats(cellCount);
    const gradients = this.cellGradients = heap.floats(cellCount * d * d);
    this.weights = heap.floats(owned);
    measureCells(this.space, element.size, this);
    const isBent = space.isAxisymmetric || space.straightPoints !== undefined;
    this.cellSizes = isBent ? heap.floats(volumes) : volumes;
    // The derivative matrices, which are volumes times gradients, stay as they are.
    space.volumeFactors?.forEach((factor, cell) => {
      volumes[cell] *= factor;
      for (let k = cell * d * d; k < (cell + 1) * d * d; k++) gradients[k] /= factor;
    });
    const uneven = this.uneven = space.isAxisymmetric || space.curvedInAll > 0
      ? new UnevenCells(this.space, heap, volumes)
      : undefined;
    if (isBent) this.space.whole.volume = wholeVolume(comm, volumes.subarray(0, space.ownedCells));
    weighNodes(this.space, Float64Array.from(element.weights), this, uneven ?? ALL_EVEN);
    this.mass = assembler.matrixOf(this.#massForm());
    this.derivative = element.derivative.map((_, axis) => {
      const form = slopeForm(element.derivative, axis, volumes, gradients);
      return assembler.matrixOf(uneven?.amendWith(form, uneven.derivative[axis]) ?? form);
    });
    if (uneven?.overRadius) {
      this.hoop = assembler.matrixOf(uneven.amendWith({ references: [], weights: volumes }, uneven.overRadius, -1));
    }
    this.transport = this.hoop ? [...this.derivative, this.hoop] : this.derivative;
    this.subMesh = buildSubMesh(this.space, heap, assembler.pattern, isBent ? volumes : undefined);
    const preconditioner = massPreconditioner(this);
    this.roughInverseMass = preconditioner.matrix;
    this.massSolver = new ChebyshevSolver(this.nodes, this.mass, preconditioner);
  }

  #massForm(): Form {
    const form = { references: [this.space.element.mass], weights: this.cellVolumes };
    return this.uneven?.amendWith(form, this.uneven.mass) ?? form;
  }

  /**
   * The plain derivatives. In r-z the first is not that of the divergence.
   * @internal
   */
  get slopes(): readonly Matrix[] {
    const { uneven, derivative, assembler, cellVolumes: weights } = this, overRadius = uneven?.overRadius;
    if (!overRadius) return derivative;
    return this.#gradient ??= derivative.with(
      0,
      assembler.matrixOf(
        uneven.amendWith({ references: [], weights }, uneven.derivative[0].map((entry, e) => entry - overRadius[e])),
      ),
    );
  }

  /** For degree 1: an inverse of the mass matrix that needs no iteration. Every rank must share its first use. */
  get correctedMass(): CorrectedMass {
    return this.#correctedMass ??= new CorrectedMass(this);
  }

  /** The matrix that is the sum of the terms. It is never freed. */
  assemble(terms: readonly CellTerm[]): Matrix {
    return this.assembler.assemble(terms);
  }

  /** The terms of the mass matrix, (u, v). */
  massTerms(): CellTerm[] {
    return cellTerms(this.#massForm());
  }

  /** The terms of the stiffness matrix, (grad u, grad v), with a weight for each cell in place of its volume. */
  stiffnessTerms(
    weights: Float64Array = this.cellVolumes,
    products: Element["stiffness"] = this.space.element.stiffness,
  ): CellTerm[] {
    const isOwn = products === this.space.element.stiffness;
    return cellTerms(isOwn ? laplacianForm(this, weights) : stiffnessForm(products, weights, this.cellGradients));
  }

  /** A solver for a symmetric positive definite matrix that is about as well conditioned as the mass matrix. */
  solverFor(matrix: Matrix): ChebyshevSolver {
    return new ChebyshevSolver(this.nodes, matrix, jacobiPreconditioner(this, matrix));
  }

  /** The matrix with one entry for each owned node on its diagonal. */
  diagonalMatrix(entries: ArrayLike<number>): Matrix {
    const { heap, owned } = this.nodes;
    if (!this.#identity) {
      const counting = integersBetween(0, owned + 1);
      this.#identity = new Pattern(heap, counting, counting.subarray(0, owned));
    }
    return new Matrix(heap, this.#identity, heap.floats(entries));
  }

  /** Sets the scalar `load` to the divergence, against each basis function, of the vector from component `first`. */
  divergence(load: Field, field: Field, first: number): void {
    multiplyComponents([load, 0], this.derivative, this.derivative.map((_, axis) => [field, first + axis]), 1);
  }

  /** Sets the scalar `load` to the derivative of one component along one axis, against each basis function. */
  slope(load: Field, field: Field, component: number, axis: number): void {
    multiplyComponents([load, 0], [this.slopes[axis]], [[field, component]], 1);
  }

  /** Sets `load`, with a component for each axis, to the gradient of one component against each basis function. */
  gradient(load: Field, field: Field, component = 0): void {
    this.slopes.forEach((matrix, axis) => multiplyComponents([load, axis], [matrix], [[field, component]], 1));
  }
}
