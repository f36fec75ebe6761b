import { type Arrays, compiled } from "../../kernels/compiled.ts";
import type { HaloExchange } from "../../parallel/communicator.ts";
import type { Csr } from "../csr.ts";
import { allocateCsr } from "./sparse_algebra.ts";

/** Not a round number: regular meshes have round ratios, and round-off must never decide which side one falls on. */
const THRESHOLD = 0.4073191;

/**
 * The couplings along which smooth errors vary slowly, as positive weights. Each is compared with the strongest of
 * either end, which is symmetric, free of units, and leaves no coupled unknown without a strong neighbour.
 */
export function strongCouplings(matrix: Csr, total: number, exchange: HaloExchange, arrays: Arrays): Csr {
  const owned = matrix.rowStart.length - 1;
  const strongest = arrays.floats(total);
  findStrongest(matrix, strongest);
  exchange(strongest, 1);
  const strong = allocateCsr(owned, matrix.rowStart[owned], arrays);
  keepStrong(matrix, strongest, strong);
  return strong;
}

const findStrongest = compiled(function findStrongest({ rowStart, values }: Csr, strongest: Float64Array): void {
  for (let row = 0; row < rowStart.length - 1; row++) {
    let lowest = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) if (values[k] < lowest) lowest = values[k];
    strongest[row] = -lowest;
  }
});

const keepStrong = compiled(
  function keepStrong(
    { rowStart, columns, values }: Csr,
    strongest: Float64Array,
    { rowStart: strongStart, columns: neighbours, values: weights }: Csr,
  ): void {
    for (let row = 0, end = 0; row < rowStart.length - 1; row++) {
      const own = THRESHOLD * strongest[row];
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        const weight = -values[k];
        if (weight <= 0 || (weight < own && weight < THRESHOLD * strongest[columns[k]])) continue;
        neighbours[end] = columns[k];
        weights[end++] = weight;
      }
      strongStart[row + 1] = end;
    }
  },
  () => [THRESHOLD],
);
