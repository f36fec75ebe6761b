import assert from "node:assert/strict";
import type { Communicator, HaloLink } from "../../../numerics/parallel/communicator.ts";

/** Checks the whole contract of a communicator, with `repeats` quick calls in a row to expose races. */
export function checkConformance(comm: Communicator, repeats: number): void {
  checkReductions(comm);
  checkAllToAll(comm);
  checkHalos(comm, repeats);
}

function assertEach(values: ArrayLike<number>, expected: (index: number) => number, what: string): void {
  for (let i = 0; i < values.length; i++) {
    if (!Object.is(values[i], expected(i))) assert.fail(`${what}: entry ${i} is ${values[i]}, not ${expected(i)}`);
  }
}

/** Like the solver's arrays: a view into the middle of a shared WebAssembly memory. */
function solverArray(length: number): Float64Array {
  const pages = 1 + Math.ceil(length / 8192);
  return new Float64Array(new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }).buffer, 64, length);
}

function checkReductions(comm: Communicator): void {
  const combiners = { sum: (a: number, b: number) => a + b, min: Math.min, max: Math.max };
  // Mixed magnitudes make a sum depend on its order; each rank in turn holds a NaN.
  const term = (rank: number, i: number) => i % 11 === 3 + rank ? NaN : Math.sin(i + 7 * rank) * (1 << (i + rank) % 23);
  for (const how of ["sum", "min", "max"] as const) {
    for (const length of [0, 1, 60, 2 ** 15, ...(how === "sum" ? [300_001] : [])]) {
      const values = solverArray(length);
      for (let i = 0; i < length; i++) values[i] = term(comm.rank, i);
      comm.reduce(values, how);
      assertEach(values, (i) => {
        let expected = term(0, i);
        for (let rank = 1; rank < comm.size; rank++) expected = combiners[how](expected, term(rank, i));
        return expected;
      }, `${how} of ${length}`);
    }
  }
}

function checkAllToAll(comm: Communicator): void {
  const lengths = [0, 5, 2 ** 18, 1, 700_003];
  const byte = (from: number, to: number, i: number) => (i + 31 * from + 7 * to) % 251;
  for (let shift = 0; shift < lengths.length; shift++) {
    const length = (from: number, to: number) => lengths[(shift + from + 2 * to) % lengths.length];
    const outgoing = Array.from({ length: comm.size }, (_, to) => {
      const bytes = new Uint8Array(3 + length(comm.rank, to)).subarray(3);
      for (let i = 0; i < bytes.length; i++) bytes[i] = byte(comm.rank, to, i);
      return bytes.length > 0 ? bytes : undefined;
    });
    const received = comm.allToAll(outgoing);
    for (const bytes of outgoing) bytes?.fill(0);
    assert.equal(received.length, comm.size);
    received.forEach((bytes, from) => {
      assert.equal(bytes.length, length(from, comm.rank));
      assert.equal(bytes.buffer.byteLength, bytes.length);
      assertEach(bytes, (i) => byte(from, comm.rank, i), `bytes from ${from}`);
    });
  }
  assert.deepEqual(comm.allToAll([]).map((bytes) => bytes.length), new Array(comm.size).fill(0));
}

/** A halo between ranks in a row, which sends `up` entries to the next rank and `down` to the one before. */
function haloCheck(comm: Communicator, up: number, down: number): (stride: number, stamp: number) => void {
  const owned = Math.max(up, down) + 3;
  const sentEntry = (to: number, i: number) => (owned - 1 - i + to) % owned;
  const origins = Array.from({ length: owned }, (_, entry) => comm.rank * owned + entry);
  const links: HaloLink[] = [];
  for (const [rank, sent, receiveCount] of [[comm.rank + 1, up, down], [comm.rank - 1, down, up]]) {
    if (rank < 0 || rank >= comm.size) continue;
    const send = Int32Array.from({ length: sent }, (_, i) => sentEntry(rank, i));
    links.push({ rank, send, receiveStart: origins.length, receiveCount });
    for (let i = 0; i < receiveCount; i++) origins.push(rank * owned + sentEntry(comm.rank, i));
  }
  const exchange = comm.halo(links);
  const storage = solverArray(30 * origins.length);
  return (stride, stamp) => {
    const values = storage.subarray(0, stride * origins.length).fill(NaN);
    const expected = (i: number) => origins[Math.floor(i / stride)] * 32 + i % stride + stamp / 4096;
    for (let i = 0; i < owned * stride; i++) values[i] = expected(i);
    exchange(values, stride);
    assertEach(values, expected, `halo of stride ${stride}`);
  };
}

function checkHalos(comm: Communicator, repeats: number): void {
  const large = haloCheck(comm, 5000, 1200);
  for (const stride of [1, 30, 7]) large(stride, stride);
  const small = [haloCheck(comm, 9, 4), haloCheck(comm, 5, 0), haloCheck(comm, 0, 0)];
  for (let repeat = 0; repeat < repeats; repeat++) {
    small[repeat % 3](1 + repeat % 29, repeat);
    if (repeat % 7 > 0) continue;
    const value = Float64Array.of(repeat + comm.rank);
    comm.reduce(value, "max");
    assert.equal(value[0], repeat + comm.size - 1);
  }
}
