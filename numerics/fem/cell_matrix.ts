import { NO_MULTIPLIERS } from "../kernels/assembly.ts";
import { cellProductKernel } from "../kernels/cell_product.ts";
import { compiled } from "../kernels/compiled.ts";
import type { Heap, Kernel } from "../kernels/heap.ts";
import { Matrix, type Product } from "../linalg/matrix.ts";
import type { Pattern } from "../linalg/pattern.ts";
import { recall } from "../support/recall.ts";
import type { Form } from "./assembler.ts";
import { type OwnProduct, ownProducts, type ScaledForm } from "./own_product.ts";
import { isAllUneven, type Space } from "./space.ts";

/** Whether products are faster cell by cell. Cubic triangles have only a third more entries than their rows. */
export function isFasterByCells(space: Space): boolean {
  return space.dimension === 2 && space.degree === 3 && !isAllUneven(space);
}

const sumDiagonals = compiled(
  function sumDiagonals(
    { cellNodes, total }: Space,
    size: number,
    reference: Float64Array,
    weights: Float64Array,
  ): Float64Array {
    const sums = new Float64Array(total);
    for (let cell = 0; cell < weights.length; cell++) {
      for (let a = 0, at = cell * size; a < size; a++) {
        // Across a narrow periodic mesh a cell meets itself.
        for (let b = 0; b < size; b++) {
          if (cellNodes[at + a] === cellNodes[at + b]) {
            sums[cellNodes[at + a]] += weights[cell] * reference[a * size + b];
          }
        }
      }
    }
    return sums;
  },
);

function clearComponent(data: Float64Array, offset: number, stride: number): void {
  for (let at = offset; at < data.length; at += stride) data[at] = 0;
}

/** A matrix whose products go through the cells. It is assembled only if something asks for its entries. */
export class CellMatrix extends Matrix {
  readonly #heap: Heap;
  readonly #space: Space;
  readonly #assemble: () => Matrix;
  readonly #addOwn: OwnProduct;
  #scaled: ScaledForm;
  #assembled?: Matrix;
  /** The kernels of the products that this matrix comes first in. */
  readonly #kernels: { forms: Form[]; shape: string; kernel: Kernel; table: number }[] = [];

  constructor(heap: Heap, space: Space, pattern: Pattern, scaled: ScaledForm, assemble: () => Matrix) {
    super(heap, pattern);
    this.#heap = heap;
    this.#space = space;
    this.#addOwn = ownProducts(heap, space);
    this.#scaled = scaled;
    this.#assemble = assemble;
  }

  /** Says that it has another form, or that the weights of its form have changed. */
  renew(form: Form): void {
    this.#scaled = { ...this.#scaled, form };
    this.#assembled = undefined;
  }

  override get values(): Float64Array {
    return (this.#assembled ??= this.#assemble()).values;
  }

  override get rows(): Int32Array {
    return (this.#assembled ??= this.#assemble()).rows;
  }

  override diagonal(): Float64Array {
    const { form: { references, weights, multipliers, own }, rowScale, columnScale } = this.#scaled,
      space = this.#space;
    if (multipliers || own) return super.diagonal();
    return sumDiagonals(space, space.element.size, Float64Array.from(references[0]), weights).slice(0, space.owned)
      .map((sum, node) => sum * (rowScale?.[node] ?? 1) * (columnScale?.[node] ?? 1));
  }

  override multiplyWithoutRows({ matrices, y, x, factor, added, width }: Product): boolean {
    if (!matrices.every((matrix) => matrix instanceof CellMatrix)) return false;
    const all = matrices.map((matrix) => matrix.#scaled), forms = all.map(({ form }) => form);
    const { rowScale, columnScale } = this.#scaled, { cellNodes, cellCount, element: { size } } = this.#space;
    if (all.some((other) => other.rowScale !== rowScale || other.columnScale !== columnScale)) return false;
    const inputStride = x[0][0].stride, [result, offset] = y, outputStride = result.stride;
    const shape = `${width}_${inputStride}_${outputStride}`;
    let known = this.#kernels.find((other) =>
      other.shape === shape && other.forms.length === forms.length && other.forms.every((form, t) => form === forms[t])
    );
    if (!known) {
      const terms = forms.map(({ references, multipliers = NO_MULTIPLIERS }) => ({ references, multipliers }));
      const scales = { scalesRows: rowScale !== undefined, scalesColumns: columnScale !== undefined };
      const { kernel, table } = recall(cellProductKernel, { size, terms, width, inputStride, outputStride, ...scales });
      known = {
        forms,
        shape,
        kernel: this.#heap.compile(`cells_${forms.length}x${shape}`, kernel),
        table: this.#heap.floats(table).byteOffset,
      };
      this.#kernels.push(known);
    }
    if (width < outputStride) clearComponent(result.data, offset, outputStride);
    else if (!added) result.clear();
    else if (added !== result) result.copy(added);
    known.kernel(
      result.data.byteOffset + 8 * offset,
      cellNodes.byteOffset,
      cellCount,
      known.table,
      rowScale?.byteOffset ?? 0,
      columnScale?.byteOffset ?? 0,
      factor,
      ...x.flatMap((
        [{ data }, c],
        t,
      ) => [data.byteOffset + 8 * c, forms[t].weights.byteOffset, forms[t].numbers?.byteOffset ?? 0]),
    );
    all.forEach((scaled, t) => this.#addOwn(scaled, y, x[t], width, factor));
    return true;
  }
}
