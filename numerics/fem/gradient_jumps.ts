import { cellMeanKernel } from "../kernels/assembly.ts";
import { compiled } from "../kernels/compiled.ts";
import { gradientJumpKernel } from "../kernels/gradient_jumps.ts";
import type { Kernel } from "../kernels/heap.ts";
import { denseMatrix } from "../linalg/dense.ts";
import { Field } from "../linalg/field.ts";
import { type Matrix, multiplyEach } from "../linalg/matrix.ts";
import { estimateSpectrum } from "../linalg/spectrum.ts";
import { boundsOf } from "../mesh/simplex.ts";
import { reduceNumber } from "../parallel/collectives.ts";
import { recall } from "../support/recall.ts";
import type { CellTerm, Form } from "./assembler.ts";
import { barycentricNodes, CellRule, ruleAt } from "./cell_rule.ts";
import { sumsAtNodes } from "./cell_sums.ts";
import { slopeForm, stiffnessForm, termsOfForm } from "./forms.ts";
import type { Operators } from "./operators.ts";
import { inHeap, type OwnProduct, ownProducts } from "./own_product.ts";
import type { Space } from "./space.ts";
import type { Correction } from "./transfer.ts";
import { withOwnMatrices } from "./uneven_cells.ts";

/** Sets `weights` to each cell's volume times its smallest height: the weight of an upwind diffusion with unit speed. */
const weighCells = compiled(
  function weighCells(weights: Float64Array, { cellVolumes, cellGradients: g }: Operators, d: number): void {
    for (let cell = 0; cell < weights.length; cell++) {
      let steepest = 0, last = 0;
      for (let axis = 0; axis < d; axis++) {
        let sum = 0;
        for (let k = 0; k < d; k++) sum += g[(cell * d + k) * d + axis];
        last += sum * sum;
      }
      for (let k = 0; k < d; k++) {
        let square = 0;
        for (let axis = 0; axis < d; axis++) square += g[(cell * d + k) * d + axis] * g[(cell * d + k) * d + axis];
        steepest = Math.max(steepest, square);
      }
      weights[cell] = cellVolumes[cell] / Math.sqrt(Math.max(steepest, last));
    }
  },
);

/** Prepares to give a form's curved cells their own entries. G has the column's derivative along each axis at the row's node. */
function curvedAmender(
  space: Space,
): (form: Form, entry: (G: readonly Float64Array[], a: number, b: number) => number) => Form {
  const { element, element: { size } } = space, rule = new CellRule(space, element, ruleAt(barycentricNodes(element)));
  const G = Array.from({ length: space.dimension }, () => new Float64Array(size * size));
  return (form, entry) =>
    withOwnMatrices(space, form, space.curvedCells, (out, at, _, cell) => {
      rule.moveTo(cell);
      G.forEach((along, axis) => element.lattice.forEach((_, a) => rule.slopes(a, axis, along, a * size)));
      for (let a = 0; a < size; a++) for (let b = 0; b < size; b++) out[at++] = entry(G, a, b);
    });
}

/**
 * Damps the jumps of the gradient between cells. Its form is the sum, over each node and the cells round it, of the
 * difference between the cell's gradient there and the node's mean gradient, times the test function's gradient. That
 * is zero for a polynomial of the elements' degree, so the damping costs no order of accuracy, and it conserves.
 */
export class JumpDamper {
  readonly #operators: Operators;
  /** For each axis: from values to mean gradients. */
  readonly #means: Matrix[];
  /** The form, cell by cell: what acts on the field, then on the mean gradient along each axis. */
  readonly #forms: Form[];
  readonly #terms: CellTerm[][];
  readonly #addOwn: OwnProduct;
  readonly #slopes: number[][][];
  /** Each cell's weight, and that times its speed. */
  readonly #weights: Float64Array;
  readonly #factors: Float64Array;
  readonly #cellMean: Kernel;
  readonly #kernels: Kernel[] = [];
  /** The fastest decay for a speed of 1, over the sub-mesh's greatest steepness. */
  readonly #unitRate: number;

  /** In r-z, the `odd` components of a field vanish on the axis, and the others are level there. Every rank must call it. */
  constructor(operators: Operators, readonly odd: readonly number[] = []) {
    const { space, nodes, assembler } = operators, { degree, element } = space, { size } = element;
    const slopes = this.#slopes = element.lattice.map((index) => element.slopes(index.map((part) => part / degree)));
    const weights = this.#weights = nodes.heap.floats(space.cellCount);
    weighCells(weights, operators, space.dimension);
    // Nodes with little mass would otherwise set the rate for all.
    operators.uneven?.cells.forEach((cell, k) => weights[cell] *= operators.uneven!.thinness[k]);
    const factors = this.#factors = nodes.heap.floats(weights);
    const axes = [...slopes[0].keys()], totals = sumsAtNodes(space, weights);
    const atNodes = axes.map((m) => denseMatrix(size, (a, b) => slopes[a][m][b]));
    const negatedTransposes = axes.map((m) => denseMatrix(size, (a, b) => -slopes[b][m][a]));
    const squares = axes.map((m) =>
      axes.map((n) => denseMatrix(size, (a, b) => slopes.reduce((sum, at) => sum + at[m][a] * at[n][b], 0)))
    );
    this.#operators = operators;
    const { cellGradients } = operators, amend = curvedAmender(space);
    this.#means = axes.map((axis) =>
      assembler.matrixOf(
        amend(slopeForm(atNodes, axis, weights, cellGradients), (G, a, b) => G[axis][a * size + b]),
        totals,
      )
    );
    const square = (G: readonly Float64Array[], a: number, b: number): number => {
      let sum = 0;
      for (const along of G) for (let c = 0; c < size; c++) sum += along[c * size + a] * along[c * size + b];
      return sum;
    };
    this.#forms = [
      amend(stiffnessForm(squares, factors, cellGradients), square),
      ...axes.map((axis) =>
        amend(slopeForm(negatedTransposes, axis, factors, cellGradients), (G, a, b) => -G[axis][b * size + a])
      ),
    ].map((form) => inHeap(nodes.heap, form));
    this.#terms = this.#forms.map(termsOfForm);
    this.#addOwn = ownProducts(nodes.heap, space);
    this.#cellMean = nodes.heap.compile("cell_mean", recall(cellMeanKernel, size));
    const gradients = axes.map(() => new Field(nodes, 1));
    const form = { multiply: (y: Field, x: Field): void => this.#apply(y, x, gradients) };
    const [, largest] = estimateSpectrum(nodes, space.globalIds, form, operators.roughInverseMass);
    this.#unitRate = largest /
      reduceNumber(nodes.comm, boundsOf(1, operators.subMesh.steepness)[0][1], "max");
  }

  /**
   * Damps the owned nodes of `field`. The roughest mode loses the share `time` times the speed times the steepness,
   * which must stay well below 2. Returns its account, for `sim.corrections`, which holds work space until it is disposed of.
   * With a `base`, only the departure from that is damped.
   */
  damp(field: Field, time: number, speeds: Field, base?: Field): Correction | undefined {
    const { nodes, roughInverseMass, space } = this.#operators, factors = this.#factors;
    // A lone cell has no jumps.
    if (!(this.#unitRate > 0) || space.whole.cells === 1) return;
    const borrowed = [0, 0, ...this.#means].map(() => nodes.borrow(field.width)), [load, before, ...means] = borrowed;
    const damped = base ? borrowed[borrowed.push(nodes.borrow(field.width)) - 1] : before;
    using scaled = nodes.borrow(1);
    scaled.combine([-time / this.#unitRate, speeds]);
    scaled.exchange();
    const inputs = [space.cellNodes, this.#weights, scaled.data].map(({ byteOffset }) => byteOffset);
    this.#cellMean(factors.byteOffset, factors.byteOffset + factors.byteLength, ...inputs);
    before.copy(field);
    if (base) damped.combine([1, field], [-1, base]);
    this.#apply(load, damped, means);
    if (space.degree > 1) load.exchange();
    roughInverseMass.multiply(field, load, 1, field);
    return {
      before,
      load,
      transfers: [damped, ...means].map((field, k) => ({ terms: this.#terms[k], field, factor: 1 })),
      [Symbol.dispose]: () => borrowed.toReversed().forEach((work) => work[Symbol.dispose]()),
    };
  }

  #apply(load: Field, field: Field, means: readonly Field[]): void {
    const { space, cellGradients, nodes: { heap } } = this.#operators, { byteOffset, byteLength } = this.#factors;
    const kernel = this.#kernels[field.stride] ??= heap.compile(
      "jumps",
      recall(gradientJumpKernel, this.#slopes, field.stride),
    );
    multiplyEach(means, this.#means, field);
    for (const mean of means) mean.exchange();
    for (let c = 0, { data, stride } = means[0]; c < field.width; c++) {
      if (field.width === 1 || !this.odd.includes(c)) {
        for (const node of space.axisNodes) data[node * stride + c] = 0;
      }
    }
    load.clear();
    const inputs = [cellGradients, field.data, ...means.map(({ data }) => data)].map((array) => array.byteOffset);
    if (this.#forms[0].references.length > 0) {
      kernel(load.data.byteOffset, space.cellNodes.byteOffset, byteOffset, byteOffset + byteLength, ...inputs);
    }
    [field, ...means].forEach((x, k) => this.#addOwn({ form: this.#forms[k] }, [load, 0], [x, 0], field.stride, 1));
  }
}
