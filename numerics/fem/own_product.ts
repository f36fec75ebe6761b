import type { Heap, Kernel } from "../kernels/heap.ts";
import { ownProductKernel } from "../kernels/own_product.ts";
import type { Component } from "../linalg/matrix.ts";
import { recall } from "../support/recall.ts";
import type { Form } from "./assembler.ts";
import type { Space } from "./space.ts";

/** A form, with a factor for each row and each column if it has any. All its arrays are in the heap. */
export interface ScaledForm {
  readonly form: Form;
  readonly rowScale?: Float64Array;
  readonly columnScale?: Float64Array;
}

/** The same form, with its cells' own matrices in the heap, where kernels can read them. */
export function inHeap(heap: Heap, form: Form): Form {
  if (!form.own || heap.holds(form.own.matrices)) return form;
  return { ...form, own: { cells: heap.integers(form.own.cells), matrices: heap.floats(form.own.matrices) } };
}

/** Adds `factor` times the part of a product that comes from the cells' own matrices, on `width` numbers a node. */
export type OwnProduct = (scaled: ScaledForm, y: Component, x: Component, width: number, factor: number) => void;

/** Prepares such products. */
export function ownProducts(heap: Heap, { cellNodes, element: { size } }: Space): OwnProduct {
  const kernels = new Map<string, Kernel>();
  return ({ form: { own, weights }, rowScale, columnScale }, [y, row], [x, column], width, factor) => {
    if (!own) return;
    const key = `${width} ${x.stride} ${y.stride} ${!rowScale} ${!columnScale}`;
    if (!kernels.has(key)) {
      const scales = { scalesRows: rowScale !== undefined, scalesColumns: columnScale !== undefined };
      const shape = { size, width, inputStride: x.stride, outputStride: y.stride, ...scales };
      kernels.set(key, heap.compile("own_product", recall(ownProductKernel, shape)));
    }
    const { byteOffset: list, byteLength } = own.cells;
    kernels.get(key)!(
      ...[y.data.byteOffset + 8 * row, list, list + byteLength, cellNodes.byteOffset, weights.byteOffset],
      ...[own.matrices.byteOffset, x.data.byteOffset + 8 * column, rowScale?.byteOffset ?? 0],
      ...[columnScale?.byteOffset ?? 0, factor],
    );
  };
}
