import { cellMeanKernel } from "../kernels/assembly.ts";
import { boundLoop } from "../kernels/bound_loop.ts";
import type { Kernel } from "../kernels/heap.ts";
import { denseMatrix, invert } from "../linalg/dense.ts";
import { Field } from "../linalg/field.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { reduceNumber } from "../parallel/collectives.ts";
import { recall } from "../support/recall.ts";
import type { CellTerm, Form } from "./assembler.ts";
import { CellMatrix, isFasterByCells } from "./cell_matrix.ts";
import { smoothMetricForm } from "./cell_metric.ts";
import { ChangingMatrix } from "./changing_matrix.ts";
import type { Element } from "./element.ts";
import { hasUnevenSlopes, tableForm, tabulate, termsOfForm } from "./forms.ts";
import type { Operators } from "./operators.ts";
import { inHeap } from "./own_product.ts";

/** The fastest decay on one element with unit viscosity, which bounds that on any mesh. */
export function elementDecayRate({ size, mass, viscous }: Element): number {
  const inverseMass = invert(mass);
  const apply = (matrix: Float64Array, x: number[]): number[] =>
    x.map((_, a) => x.reduce((sum, entry, b) => sum + matrix[a * size + b] * entry, 0));
  let mode = Array.from({ length: size }, (_, a) => Math.sin(a * a + 1)), rate = 0;
  for (let iteration = 0; iteration < 60; iteration++) {
    const next = apply(inverseMass, apply(viscous, mode));
    rate = Math.hypot(...next);
    mode = next.map((entry) => entry / rate);
  }
  return rate;
}

/** The greatest viscosity of a cell, times the factor by which its form damps faster than the paper's. */
function stiffest(
  { weights, volumes, stiffening }: Record<"weights" | "volumes" | "stiffening", Float64Array>,
): number {
  let largest = 0;
  for (let cell = 0; cell < weights.length; cell++) {
    const stiffened = stiffening[cell] * weights[cell];
    if (stiffened > largest * volumes[cell]) largest = stiffened / volumes[cell];
  }
  return largest;
}

/** The paper's viscous form (eps J J^T grad u, grad v), with eps constant on each cell: the mean of its nodes. */
export class ViscousForm {
  /** Its matrix in the step under way. */
  readonly matrix: Matrix;
  readonly #operators: Operators;
  /** Each cell's volume times its eps. */
  readonly #weights: Float64Array;
  readonly #cellMean: Kernel;
  readonly #unitDecayRate: number;
  #form!: Form;
  #stored?: ChangingMatrix;
  #stiffening?: Float64Array;
  #stiffest?: () => number;

  /** @internal */
  constructor(operators: Operators) {
    const { space, space: { element, cellCount }, nodes: { heap }, assembler } = operators;
    const weights = this.#weights = heap.floats(cellCount);
    this.#operators = operators;
    this.#cellMean = heap.compile("cell_mean", recall(cellMeanKernel, element.size));
    this.#unitDecayRate = elementDecayRate(element);
    const { dimension: d } = space, equilateral = denseMatrix(d, (m, n) => (m === n ? 2 * d : -2) / (d + 1));
    const form = this.#take({ references: [element.viscous], weights }, (_, G) => G.set(equilateral));
    this.matrix = isFasterByCells(space)
      ? new CellMatrix(heap, space, assembler.pattern, { form }, () => this.#assemble())
      : this.#assemble();
  }

  /** Takes a form for even cells. Uneven ones weigh the same `metric` at each of their points. */
  #take(even: Form, metric: (cell: number, G: Float64Array) => void): Form {
    const operators = this.#operators;
    if (!hasUnevenSlopes(operators)) return this.#form = even;
    return this.#form = inHeap(
      operators.nodes.heap,
      operators.uneven.amendStiffness(even, (_, __, cell, G) => metric(cell, G)),
    );
  }

  /** The matrix, cell by cell. */
  get terms(): readonly CellTerm[] {
    return termsOfForm(this.#form);
  }

  /**
   * From now on, takes the shape of J J^T from the cells round each one. That keeps the stretching of a mesh, but does
   * not show how single cells are cut. Every rank must call it.
   */
  smoothMetric(): void {
    if (this.#operators.space.dimension === 1) return;
    const { heap } = this.#operators.nodes, { terms, metrics, stiffening } = smoothMetricForm(this.#operators);
    const even = tableForm(heap, terms, this.#weights);
    tabulate(even.numbers!, terms, this.#weights.length);
    this.#take(even, (cell, G) => G.set(metrics.subarray(cell * G.length, (cell + 1) * G.length)));
    const given = { weights: this.#weights, volumes: this.#operators.cellVolumes, stiffening: heap.floats(stiffening) };
    this.#stiffening = given.stiffening;
    this.#stiffest = boundLoop(heap, stiffest, given);
  }

  /** A new field: at each owned node, a bound on the fastest decay that a viscosity of 1 causes in its cells. */
  unitDecay(): Field {
    const { space: { cellNodes, element: { size } }, nodes } = this.#operators, stiffening = this.#stiffening;
    const rates = new Field(nodes, 1), { data } = rates;
    data.fill(this.#unitDecayRate);
    for (let k = 0; stiffening && k < cellNodes.length; k++) {
      data[cellNodes[k]] = Math.max(data[cellNodes[k]], this.#unitDecayRate * stiffening[k / size | 0]);
    }
    return rates;
  }

  /**
   * Assembles the matrix for a nodal viscosity, and returns a bound on the fastest decay that it causes.
   * @internal
   */
  update(viscosity: Field): number {
    const { cellVolumes, space, nodes } = this.#operators, weights = this.#weights;
    const inputs = [space.cellNodes, cellVolumes, viscosity.data].map(({ byteOffset }) => byteOffset);
    const greatestMean = this.#cellMean(weights.byteOffset, weights.byteOffset + weights.byteLength, ...inputs);
    const largest = Math.max(greatestMean, this.#stiffest?.() ?? 0);
    if (this.matrix instanceof CellMatrix) this.matrix.renew(this.#form);
    else this.#assemble();
    return this.#unitDecayRate * reduceNumber(nodes.comm, largest, "max");
  }

  #assemble(): Matrix {
    return (this.#stored ??= new ChangingMatrix(this.#operators, this.#weights)).assemble(this.#form);
  }
}
