import assert from "node:assert/strict";
import { RunError } from "../../../numerics/support/errors.ts";
import type { Communicator } from "../../../numerics/parallel/communicator.ts";
import { type CountingCommunicator, countingCommunicator } from "../../../numerics/parallel/counting.ts";

/** The last rank fails after the others have gone to sleep, each in another kind of call. */
export function failWhileOthersWait(comm: Communicator): void {
  const last = comm.size - 1;
  comm.reduce(new Float64Array(1), "sum");
  if (comm.rank === last) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    throw new RunError("Density is négative.");
  }
  if (comm.rank === 0) comm.allToAll([]);
  else comm.halo([{ rank: last, send: Int32Array.of(0), receiveStart: 1, receiveCount: 1 }])(new Float64Array(2), 1);
}

/** Breaks the contract by reducing another length on each rank. */
export function reduceUnequalLengths(comm: Communicator): void {
  comm.reduce(new Float64Array(1 + comm.rank), "sum");
}

/** Makes known calls between two ranks and returns their account. */
export function countKnownCalls(inner: Communicator): CountingCommunicator["traffic"] {
  const comm = countingCommunicator(inner);
  const send = comm.rank === 0 ? Int32Array.of(0, 1) : new Int32Array(0);
  const exchange = comm.halo([{ rank: 1 - comm.rank, send, receiveStart: 2, receiveCount: 2 * comm.rank }]);
  const values = new Float64Array(12).fill(1 + comm.rank);
  exchange(values, 1);
  exchange(values, 3);
  comm.reduce(values, "sum");
  assert.deepEqual([values[0], values[11]], [3, 2]);
  assert.equal(comm.allToAll([new Uint8Array(5), new Uint8Array(9)])[0].length, 5 + 4 * comm.rank);
  return comm.traffic;
}
