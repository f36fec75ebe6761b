import { compiled } from "../kernels/compiled.ts";
import type { Heap } from "../kernels/heap.ts";
import { ChebyshevSolver } from "../linalg/chebyshev.ts";
import { type Field, NodeSet } from "../linalg/field.ts";
import { Matrix, multiplyComponents } from "../linalg/matrix.ts";
import { Pattern } from "../linalg/pattern.ts";
import { integersBetween } from "../linalg/tables.ts";
import { simplexGeometry } from "../mesh/simplex.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { Assembler, type CellTerm } from "./assembler.ts";
import { CorrectedMass } from "./corrected_mass.ts";
import type { Element } from "./element.ts";
import { cellTerms, slopeForm, stiffnessForm } from "./forms.ts";
import { jacobiPreconditioner, massPreconditioner } from "./mass.ts";
import { Patches } from "./patches.ts";
import type { Space } from "./space.ts";
import { buildSubMesh, type SubMesh } from "./sub_mesh.ts";

/** Fills in the cells' volumes and gradients, and the owned nodes' weights. `shares` are the element's weights. */
const measureCells = compiled(function measureCells(
  { dimension: d, points, cellPoints, cellNodes }: Space,
  shares: Float64Array,
  { cellVolumes, cellGradients, weights }: Pick<Operators, "cellVolumes" | "cellGradients" | "weights">,
): void {
  for (let cell = 0, at = 0; cell < cellVolumes.length; cell++) {
    cellVolumes[cell] = Math.abs(simplexGeometry(d, points, cellPoints, at, cellGradients, cell * d * d));
    for (let a = 0; a < shares.length; a++, at++) {
      if (cellNodes[at] < weights.length) weights[cellNodes[at]] += cellVolumes[cell] * shares[a];
    }
  }
}, () => [simplexGeometry]);

/** The finite element operators of one rank. None of them knows any physics. */
export class Operators {
  /** The space that they act on. */
  readonly space: Space;
  /** @internal */
  readonly nodes: NodeSet;
  /** @internal */
  readonly assembler: Assembler;
  /** The volume of each cell. */
  readonly cellVolumes: Float64Array;
  /** For each cell, the gradients of its barycentric coordinates 1 to d. */
  readonly cellGradients: Float64Array;
  /** The integral of each owned node's basis function. From degree 2 on, some are zero or negative. */
  readonly weights: Float64Array;
  /** The consistent mass matrix. */
  readonly mass: Matrix;
  /** Solves with the mass matrix. However loose the tolerance, the solution's integral is exact. */
  readonly massSolver: ChebyshevSolver;
  /** An inverse of the mass matrix that is exact only for constants and integrals. At degree 1, the lumped one. */
  readonly roughInverseMass: Matrix;
  /** For each axis, the integrals of the row's basis function times the derivative of the column's. */
  readonly derivative: readonly Matrix[];
  /** The P1 mesh whose vertices are the nodes. */
  readonly subMesh: SubMesh;
  /** Means, differences and sizes on the sub-mesh. */
  readonly patches: Patches = new Patches(this);
  #correctedMass?: CorrectedMass;
  #identity?: Pattern;

  /** @internal */
  constructor(space: Space, heap: Heap, comm: Communicator) {
    const { dimension: d, element, cellCount, cellNodes, owned, total } = space;
    this.space = { ...space, cellNodes: heap.integers(cellNodes) };
    this.nodes = new NodeSet(heap, comm, owned, total, space.links);
    const assembler = this.assembler = new Assembler(heap, this.space);
    const volumes = this.cellVolumes = heap.floats(cellCount);
    const gradients = this.cellGradients = heap.floats(cellCount * d * d);
    this.weights = heap.floats(owned);
    measureCells(this.space, Float64Array.from(element.weights), this);
    this.mass = assembler.matrixOf({ references: [element.mass], weights: volumes });
    this.derivative = element.derivative.map((_, axis) =>
      assembler.matrixOf(slopeForm(element.derivative, axis, volumes, gradients))
    );
    this.subMesh = buildSubMesh(this.space, heap, assembler.pattern);
    const preconditioner = massPreconditioner(this);
    this.roughInverseMass = preconditioner.matrix;
    this.massSolver = new ChebyshevSolver(this.nodes, this.mass, preconditioner);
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
    return [[this.space.element.mass, (cell) => this.cellVolumes[cell]]];
  }

  /** The terms of the stiffness matrix, (grad u, grad v), with a weight for each cell in place of its volume. */
  stiffnessTerms(
    weights: Float64Array = this.cellVolumes,
    products: Element["stiffness"] = this.space.element.stiffness,
  ): CellTerm[] {
    return cellTerms(stiffnessForm(products, weights, this.cellGradients));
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
    multiplyComponents([load, 0], [this.derivative[axis]], [[field, component]], 1);
  }

  /** Sets `load`, with a component for each axis, to the gradient of one component against each basis function. */
  gradient(load: Field, field: Field, component = 0): void {
    this.derivative.forEach((matrix, axis) => multiplyComponents([load, axis], [matrix], [[field, component]], 1));
  }
}
