import type { Csr } from "../csr.ts";
import { NO_AGGREGATE } from "./aggregates.ts";
import { allocateCsr, trimmed } from "./sparse_algebra.ts";

/** A little more than 4/3 over the largest eigenvalue, which is at most 2 once weak couplings are lumped into the diagonal. */
const DAMPING = 0.7;

/** The aggregates' indicator functions after one Jacobi sweep along the strong couplings. Constants stay exact. */
export function smoothedProlongation(strong: Csr, aggregates: Int32Array, coarseTotal: number): Csr {
  const rows = strong.rowStart.length - 1;
  const prolongation = allocateCsr(rows, strong.rowStart[rows] + rows);
  fillRows(strong, aggregates, new Int32Array(coarseTotal).fill(-1), prolongation);
  return trimmed(prolongation);
}

function fillRows(strong: Csr, aggregates: Int32Array, slots: Int32Array, { rowStart, columns, values }: Csr): void {
  for (let row = 0, end = 0; row < rowStart.length - 1; row++) {
    const start = end, own = aggregates[row];
    if (own !== NO_AGGREGATE) {
      slots[own] = end;
      columns[end++] = own;
      let sum = 0;
      for (let k = strong.rowStart[row]; k < strong.rowStart[row + 1]; k++) {
        const aggregate = aggregates[strong.columns[k]];
        if (slots[aggregate] < start) {
          slots[aggregate] = end;
          columns[end++] = aggregate;
        }
        values[slots[aggregate]] += strong.values[k];
        sum += strong.values[k];
      }
      const scale = DAMPING / sum;
      for (let k = start; k < end; k++) values[k] *= scale;
      values[start] += 1 - DAMPING;
    }
    rowStart[row + 1] = end;
  }
}
