import { compiled } from "../../kernels/compiled.ts";
import type { Csr } from "../csr.ts";
import { NO_AGGREGATE } from "./aggregates.ts";

/** A little more than 4/3 over the largest eigenvalue, which is at most 2 once weak couplings are lumped into the diagonal. */
const DAMPING = 0.7;

/** The aggregates' indicator functions after one Jacobi sweep along the strong couplings. Constants stay exact. */
export const smoothedProlongation = compiled(function smoothedProlongation(
  { rowStart: strongStart, columns: neighbours, values: weights }: Csr,
  aggregates: Int32Array,
  coarseTotal: number,
): Csr {
  const rows = strongStart.length - 1, room = strongStart[rows] + rows, slots = new Int32Array(coarseTotal).fill(-1);
  const rowStart = new Int32Array(rows + 1), columns = new Int32Array(room), values = new Float64Array(room);
  let end = 0;
  for (let row = 0; row < rows; row++) {
    const start = end, own = aggregates[row];
    if (own !== NO_AGGREGATE) {
      slots[own] = end;
      columns[end++] = own;
      let sum = 0;
      for (let k = strongStart[row]; k < strongStart[row + 1]; k++) {
        const aggregate = aggregates[neighbours[k]];
        if (slots[aggregate] < start) {
          slots[aggregate] = end;
          columns[end++] = aggregate;
        }
        values[slots[aggregate]] += weights[k];
        sum += weights[k];
      }
      const scale = DAMPING / sum;
      for (let k = start; k < end; k++) values[k] *= scale;
      values[start] += 1 - DAMPING;
    }
    rowStart[row + 1] = end;
  }
  return { rowStart, columns: columns.subarray(0, end), values: values.subarray(0, end) };
}, () => [DAMPING, NO_AGGREGATE]);
