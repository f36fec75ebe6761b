import type { Csr } from "../../../../numerics/linalg/csr.ts";
import type { Hierarchy } from "../../../../numerics/linalg/multigrid/hierarchy.ts";
import type { Communicator } from "../../../../numerics/parallel/communicator.ts";

/** The product of a matrix and a vector. */
export function times({ rowStart, columns, values }: Csr, vector: Float64Array): Float64Array {
  const product = new Float64Array(rowStart.length - 1);
  for (let row = 0; row < product.length; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) product[row] += values[k] * vector[columns[k]];
  }
  return product;
}

/** One V(1,1) cycle of damped Jacobi from zero. The result has the ghosts of its level. */
export function vCycle(comm: Communicator, hierarchy: Hierarchy, rhs: Float64Array, depth = 0): Float64Array {
  const level = hierarchy.levels[depth];
  const solution = new Float64Array((level ?? hierarchy.coarsest).total);
  if (level === undefined) {
    hierarchy.solveCoarsest(rhs, solution);
    return solution;
  }
  const exchange = comm.halo(level.links);
  const residual = new Float64Array(level.total);
  const add = (correction: Float64Array) => {
    for (let row = 0; row < level.owned; row++) solution[row] += correction[row];
    exchange(solution, 1);
    const product = times(level.matrix, solution);
    for (let row = 0; row < level.owned; row++) residual[row] = rhs[row] - product[row];
  };
  const damping = 1.6 / level.largestEigenvalue;
  add(level.inverseDiagonal.map((inverse, row) => damping * inverse * rhs[row]));
  exchange(residual, 1);
  add(times(level.prolongation, vCycle(comm, hierarchy, times(level.restriction, residual), depth + 1)));
  add(level.inverseDiagonal.map((inverse, row) => damping * inverse * residual[row]));
  return solution;
}

/** How much a cycle shrinks the slowest error in the energy norm, once `cycles` cycles have singled it out. */
export function convergenceFactor(
  comm: Communicator,
  hierarchy: Hierarchy,
  error: Float64Array,
  cycles: number,
): number {
  const { matrix } = hierarchy.levels[0];
  const energies: number[] = [];
  for (let cycle = 0; cycle <= cycles; cycle++) {
    const rhs = times(matrix, error);
    energies.push(rhs.reduce((sum, value, row) => sum + value * error[row], 0));
    const correction = vCycle(comm, hierarchy, rhs);
    error = error.map((value, row) => value - correction[row]);
  }
  return Math.sqrt(energies[cycles] / energies[cycles - 1]);
}
