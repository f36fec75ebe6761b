import type { Communicator, Reduction } from "./communicator.ts";

const single = new Float64Array(1);

/** Combines one number across ranks. */
export function reduceNumber(comm: Communicator, value: number, how: Reduction): number {
  single[0] = value;
  comm.reduce(single, how);
  return single[0];
}

/** The bytes of a typed array, without a copy. */
export function bytesOf(values: ArrayBufferView): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** Every rank's array, on rank 0; empty buffers elsewhere. */
export function gather(comm: Communicator, values: ArrayBufferView): ArrayBufferLike[] {
  return comm.allToAll([bytesOf(values)]).map((bytes) => bytes.buffer);
}

/** Every rank's JSON value, on every rank. */
export function shareJson<T>(comm: Communicator, value: T): T[] {
  const bytes = new TextEncoder().encode(JSON.stringify([value]));
  return comm.allToAll(new Array(comm.size).fill(bytes)).map((part) => JSON.parse(new TextDecoder().decode(part))[0]);
}
