import { reduceNumber } from "../../parallel/collectives.ts";
import type { Communicator, HaloExchange } from "../../parallel/communicator.ts";
import type { Csr } from "../csr.ts";

// An undecided unknown's state is its priority, which lies between these two.
const EXCLUDED = 0;
const ROOT = 2 ** 33;

/**
 * Chooses roots among the owned `candidates`, so that no two are within two couplings of `graph` and every candidate
 * is within two of one. It is the set that a greedy pass in order of priority would choose, whatever the partition.
 */
export function chooseRoots(
  comm: Communicator,
  graph: Csr,
  candidates: Int32Array,
  priorities: Float64Array,
  exchange: HaloExchange,
): Int32Array {
  const state = new Float64Array(priorities.length);
  copyListed(candidates, priorities, state);
  const highestNearby = new Float64Array(state.length);
  const undecided = candidates.slice(), relays = coupledRows(graph);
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
export function coupledRows({ rowStart }: Csr): Int32Array {
  const coupled = new Int32Array(rowStart.length - 1);
  let count = 0;
  for (let row = 0; row < coupled.length; row++) if (rowStart[row + 1] > rowStart[row]) coupled[count++] = row;
  return coupled.subarray(0, count);
}

function copyListed(rows: Int32Array, source: Float64Array, target: Float64Array): void {
  for (let i = 0; i < rows.length; i++) target[rows[i]] = source[rows[i]];
}

function highestAround({ rowStart, columns }: Csr, values: Float64Array, row: number): number {
  let highest = values[row];
  for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
    // A branch on random priorities is mispredicted half of the time. This is exact, as all are whole numbers.
    const rise = values[columns[k]] - highest;
    highest += 0.5 * (rise + Math.abs(rise));
  }
  return highest;
}

/** Updates `highestNearby` for the listed rows, and keeps in the list those where it can still change. */
function relayHighest(
  graph: Csr,
  state: Float64Array,
  highestNearby: Float64Array,
  rows: Int32Array,
  count: number,
): number {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const highest = highestNearby[rows[i]] = highestAround(graph, state, rows[i]);
    if (highest !== ROOT && highest !== EXCLUDED) rows[kept++] = rows[i];
  }
  return kept;
}

/** Decides the listed rows that can be decided, and keeps the others in the list. */
function decide(graph: Csr, state: Float64Array, highestNearby: Float64Array, rows: Int32Array, count: number): number {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    const highest = highestAround(graph, highestNearby, row);
    if (highest === ROOT) state[row] = EXCLUDED;
    else if (highest === state[row]) state[row] = ROOT;
    else rows[kept++] = row;
  }
  return kept;
}

function listRoots(state: Float64Array, candidates: Int32Array): Int32Array {
  const roots = new Int32Array(candidates.length);
  let count = 0;
  for (let i = 0; i < candidates.length; i++) if (state[candidates[i]] === ROOT) roots[count++] = candidates[i];
  return roots.subarray(0, count);
}
