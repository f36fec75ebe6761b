import { cellMeanKernel } from "../kernels/assembly.ts";
import type { Kernel } from "../kernels/heap.ts";
import { invert } from "../linalg/dense.ts";
import type { Field } from "../linalg/field.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { reduceNumber } from "../parallel/collectives.ts";
import type { CellTerm } from "./assembler.ts";
import type { UnitForm } from "./cell_metric.ts";
import type { Element } from "./element.ts";
import type { Operators } from "./operators.ts";

/** The fastest decay on one element with unit viscosity, which bounds that on any mesh. */
function elementDecayRate({ size, mass, viscous }: Element): number {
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

/** The paper's viscous form (eps J J^T grad u, grad v), with eps constant on each cell: the mean of its nodes. */
export class ViscousForm {
  readonly matrix: Matrix;
  /** The matrix, cell by cell. */
  terms: readonly CellTerm[];
  readonly #operators: Operators;
  readonly #cellMean: Kernel;
  readonly #unitDecayRate: number;
  #other?: { stiffening: Float64Array; add: () => void };

  constructor(operators: Operators) {
    const { space, nodes: { heap }, assembler } = operators, weights = assembler.factors;
    this.matrix = assembler.draft;
    this.terms = [[space.element.viscous, (cell) => weights[cell]]];
    this.#operators = operators;
    this.#cellMean = heap.compile("cell_mean", cellMeanKernel(space.element.size));
    this.#unitDecayRate = elementDecayRate(space.element);
  }

  /** Takes another form in place of the paper's. */
  use({ terms, stiffening }: UnitForm): void {
    const weights = this.#operators.assembler.factors;
    this.terms = terms.map(([reference, factor]) => [reference, (cell) => weights[cell] * factor(cell)]);
    this.#other = { stiffening, add: this.#operators.assembler.adderOf(terms) };
  }

  /** Assembles the matrix for a nodal viscosity, and returns a bound on the fastest decay that it causes. */
  update(viscosity: Field): number {
    const { assembler, cellVolumes, space, nodes } = this.#operators, weights = assembler.factors;
    // Each cell's weight becomes its volume times its eps.
    let largest = this.#cellMean(
      weights.byteOffset,
      weights.byteOffset + weights.byteLength,
      space.cellNodes.byteOffset,
      cellVolumes.byteOffset,
      viscosity.data.byteOffset,
    );
    nodes.heap.clear(this.matrix.values);
    if (this.#other) {
      const { stiffening, add } = this.#other;
      for (let cell = 0; cell < weights.length; cell++) {
        const stiffened = stiffening[cell] * weights[cell];
        if (stiffened > largest * cellVolumes[cell]) largest = stiffened / cellVolumes[cell];
      }
      add();
    } else assembler.add(space.element.viscous);
    return this.#unitDecayRate * reduceNumber(nodes.comm, largest, "max");
  }
}
