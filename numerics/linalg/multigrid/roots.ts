import { compiled, workArrays } from "../../kernels/compiled.ts";
import { reduceNumber } from "../../parallel/collectives.ts";
import type { Communicator, HaloExchange } from "../../parallel/communicator.ts";
import type { Csr } from "../csr.ts";

/** Which unknowns each owned one is coupled to. */
export type Couplings = Omit<Csr, "values">;

// An undecided unknown's state is its priority, which lies between these two.
const EXCLUDED = 0;
const ROOT = 2 ** 33;

/**
 * Chooses roots among the owned `candidates`, so that no two are within two couplings of `graph` and every candidate
 * is within two of one. It is the set that a greedy pass in order of priority would choose, whatever the partition.
 */
export function chooseRoots(
  comm: Communicator,
  graph: Couplings,
  candidates: Int32Array,
  priorities: Float64Array,
  exchange: HaloExchange,
): Int32Array {
  using work = workArrays();
  const state = work.floats(priorities.length), highestNearby = work.floats(priorities.length);
  const undecided = work.integers(candidates), relays = work.integers(coupledRows(graph));
  copyListed(undecided, priorities, state);
  let undecidedCount = undecided.length, relayCount = relays.length;
  while (reduceNumber(comm, undecidedCount, "max") > 0) {
    exchange(state, 1);
    relayCount = relayHighest(graph, state, highestNearby, relays, relayCount);
    exchange(highestNearby, 1);
    undecidedCount = decide(graph, state, highestNearby, undecided, undecidedCount);
  }
  return listRoots(state, candidates);
}

/** The rows that are not empty. */
export const coupledRows = compiled(function coupledRows({ rowStart }: Couplings): Int32Array {
  const coupled = new Int32Array(rowStart.length - 1);
  let count = 0;
  for (let row = 0; row < coupled.length; row++) if (rowStart[row + 1] > rowStart[row]) coupled[count++] = row;
  return coupled.subarray(0, count);
});

const copyListed = compiled(function copyListed(rows: Int32Array, source: Float64Array, target: Float64Array): void {
  for (let i = 0; i < rows.length; i++) target[rows[i]] = source[rows[i]];
});

function highestAround(rowStart: Int32Array, columns: Int32Array, values: Float64Array, row: number): number {
  let highest = values[row];
  for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
    // A branch on random priorities is mispredicted half of the time. This is exact, as all are whole numbers.
    const rise = values[columns[k]] - highest;
    highest += 0.5 * (rise + Math.abs(rise));
  }
  return highest;
}

/** Updates `highestNearby` for the listed rows, and keeps in the list those where it can still change. */
const relayHighest = compiled(function relayHighest(
  { rowStart, columns }: Couplings,
  state: Float64Array,
  highestNearby: Float64Array,
  rows: Int32Array,
  count: number,
): number {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const highest = highestNearby[rows[i]] = highestAround(rowStart, columns, state, rows[i]);
    if (highest !== ROOT && highest !== EXCLUDED) rows[kept++] = rows[i];
  }
  return kept;
}, () => [highestAround, ROOT, EXCLUDED]);

/** Decides the listed rows that can be decided, and keeps the others in the list. */
const decide = compiled(
  function decide(
    { rowStart, columns }: Couplings,
    state: Float64Array,
    highestNearby: Float64Array,
    rows: Int32Array,
    count: number,
  ): number {
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const row = rows[i];
      const highest = highestAround(rowStart, columns, highestNearby, row);
      if (highest === ROOT) state[row] = EXCLUDED;
      else if (highest === state[row]) state[row] = ROOT;
      else rows[kept++] = row;
    }
    return kept;
  },
  () => [highestAround, ROOT, EXCLUDED],
);

const listRoots = compiled(function listRoots(state: Float64Array, candidates: Int32Array): Int32Array {
  const roots = new Int32Array(candidates.length);
  let count = 0;
  for (let i = 0; i < candidates.length; i++) if (state[candidates[i]] === ROOT) roots[count++] = candidates[i];
  return roots.subarray(0, count);
}, () => [ROOT]);
