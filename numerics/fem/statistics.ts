import { statisticsKernel } from "../kernels/vector.ts";
import type { Field } from "../linalg/field.ts";
import { recall } from "../support/recall.ts";
import type { Operators } from "./operators.ts";

/** Figures for each component of a field, over the whole domain. */
export interface Statistics {
  /** The integral divided by the volume. */
  readonly mean: Float64Array;
  /** The largest nodal value. */
  readonly highest: Float64Array;
  /** The smallest nodal value. */
  readonly lowest: Float64Array;
}

/** Prepares the statistics of fields like `like`. Every rank must call the result, whose arrays are reused. */
export function statisticsMeter(operators: Operators, like: Field): (field: Field) => Statistics {
  const { nodes: { heap, comm, owned }, weights, space } = operators, { stride } = like, row = Math.max(2, stride);
  const kernel = heap.compile("statistics", recall(statisticsKernel, stride)), out = heap.floats(3 * row);
  const [mean, highest, lowest] = [0, 1, 2].map((k) => out.subarray(k * row, (k + 1) * row));
  const extremes = out.subarray(row), result = { mean, highest, lowest };
  return ({ data }) => {
    kernel(data.byteOffset, data.byteOffset + 8 * stride * owned, weights.byteOffset, out.byteOffset);
    comm.reduce(mean, "sum");
    comm.reduce(extremes, "max");
    for (let c = 0; c < row; c++) {
      mean[c] /= space.whole.volume;
      lowest[c] = -lowest[c];
    }
    return result;
  };
}
