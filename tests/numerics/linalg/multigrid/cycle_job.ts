import { buildHierarchy } from "../../../../numerics/linalg/multigrid/hierarchy.ts";
import type { Communicator } from "../../../../numerics/parallel/communicator.ts";
import { noise, partOf, type Rows } from "./laplacians.ts";
import { vCycle } from "./v_cycle.ts";

/** What must not depend on the partition. */
export interface CycleResult {
  readonly sizes: number[];
  readonly eigenvalues: number[];
  /** One cycle's answer to a fixed right-hand side, by global id. */
  readonly solution: Float64Array;
}

/** Runs one cycle on each matrix, split into blocks, scattered at random, and with rank 0 left empty. */
export function cycleOnPartitions(comm: Communicator, matrices: Rows[]): CycleResult[][] {
  return matrices.map((rows) => {
    const partitions = [
      (id: number) => Math.floor(id * comm.size / rows.length),
      (id: number) => Math.floor((noise(id) + 0.5) * comm.size),
      (id: number) => id < 3 ? Math.min(1, comm.size - 1) : comm.size - 1,
    ];
    return partitions.slice(0, comm.size === 1 ? 1 : undefined).map((ownerOf) => cycleOnce(comm, rows, ownerOf));
  });
}

function cycleOnce(comm: Communicator, rows: Rows, ownerOf: (id: number) => number): CycleResult {
  const part = partOf(rows, comm.rank, ownerOf);
  // Assembly in another order would change the last bits too.
  part.matrix.values.forEach((value, k, values) => values[k] = value * (1 + 1e-15 * noise(k + comm.size)));
  const hierarchy = buildHierarchy(comm, part);
  const ids = part.globalIds.subarray(0, part.owned);
  const local = vCycle(comm, hierarchy, Float64Array.from(ids, noise));
  const solution = new Float64Array(rows.length);
  ids.forEach((id, row) => solution[id] = local[row]);
  comm.reduce(solution, "sum");
  const sizes = Float64Array.from([...hierarchy.levels, hierarchy.coarsest], (level) => level.owned);
  comm.reduce(sizes, "sum");
  return { sizes: [...sizes], eigenvalues: hierarchy.levels.map((level) => level.largestEigenvalue), solution };
}
