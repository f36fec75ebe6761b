import type { Communicator } from "../../parallel/communicator.ts";
import type { Csr } from "../csr.ts";
import type { Numbering } from "./numbering.ts";
import { laplacianPseudoInverse } from "./pseudo_inverse.ts";

/** Reads the owned entries of `rhs` and writes the owned and ghost entries of `solution`. Collective. */
export type CoarsestSolver = (rhs: Float64Array, solution: Float64Array) => void;

/** A direct solver that every rank holds whole, so that a solve needs one reduction and no halo exchange. */
export function coarsestSolver(
  comm: Communicator,
  { rowStart, columns, values }: Csr,
  numbering: Numbering,
): CoarsestSolver {
  const { owned, total, globalCount: size } = numbering;
  const addresses = Int32Array.from({ length: total }, (_, local) => numbering.addressOf(local));
  const dense = new Float64Array(size * size);
  for (let row = 0; row < owned; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      dense[addresses[row] * size + addresses[columns[k]]] += values[k];
    }
  }
  comm.reduce(dense, "sum");
  const inverse = laplacianPseudoInverse(dense, size);
  const wholeRhs = new Float64Array(size);
  return (rhs, solution) => {
    wholeRhs.fill(0);
    for (let row = 0; row < owned; row++) wholeRhs[addresses[row]] = rhs[row];
    comm.reduce(wholeRhs, "sum");
    for (let row = 0; row < total; row++) {
      const start = addresses[row] * size;
      let sum = 0;
      for (let j = 0; j < size; j++) sum += inverse[start + j] * wholeRhs[j];
      solution[row] = sum;
    }
  };
}
