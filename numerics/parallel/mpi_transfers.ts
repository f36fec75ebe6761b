import type { HaloExchange, HaloLink } from "./communicator.ts";
import { copyNumbers, packEntries } from "./message_loops.ts";
import { type MpiLibrary, pinnedNumbers } from "./mpi_library.ts";

const HALO_TAG = 1;
const BYTES_TAG = 2;
/** MPI's counts are 32 bits wide, so longer messages go in pieces. */
const PIECE_BYTES = 2 ** 30;

/** The memory of one message and its peer. */
type Message = readonly [peer: number, bytes: Uint8Array];

/** Prepares a set of non-blocking messages. The result makes them all, as often as it is called, without allocating. */
function planTransfers(
  mpi: MpiLibrary,
  tag: number,
  receives: readonly Message[],
  sends: readonly Message[],
): () => void {
  const pieces = [...receives, ...sends].flatMap(([peer, bytes], index) =>
    Array.from({ length: Math.ceil(bytes.length / PIECE_BYTES) }, (_, piece) => ({
      start: index < receives.length ? mpi.startReceive : mpi.startSend,
      peer,
      // Taking a subarray also pins the memory.
      data: bytes.subarray(piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES),
    }))
  );
  const requests = new Uint8Array(new ArrayBuffer(pieces.length * mpi.requestBytes));
  const requestOf = pieces.map((_, i) => requests.subarray(i * mpi.requestBytes));
  return () => {
    if (pieces.length === 0) return;
    for (let i = 0; i < pieces.length; i++) {
      const { start, peer, data } = pieces[i];
      start(data, data.length, peer, tag, requestOf[i]);
    }
    mpi.waitAll(pieces.length, requests);
  };
}

/** A halo exchange that talks to neighbours only. It allocates only when it first meets a stride. */
export function mpiHalo(mpi: MpiLibrary, links: readonly HaloLink[]): HaloExchange {
  let outboxes: Float64Array[] = [], inboxes: Float64Array[] = [], widest = 0;
  const plans = new Map<number, () => void>();

  function planFor(stride: number): () => void {
    if (stride > widest) {
      widest = stride;
      outboxes = links.map((link) => pinnedNumbers(link.send.length * stride));
      inboxes = links.map((link) => pinnedNumbers(link.receiveCount * stride));
      plans.clear();
    }
    const plan = planTransfers(
      mpi,
      HALO_TAG,
      links.map((link, i) => [link.rank, new Uint8Array(inboxes[i].buffer, 0, 8 * link.receiveCount * stride)]),
      links.map((link, i) => [link.rank, new Uint8Array(outboxes[i].buffer, 0, 8 * link.send.length * stride)]),
    );
    plans.set(stride, plan);
    return plan;
  }

  return (values, stride) => {
    const transfer = plans.get(stride) ?? planFor(stride);
    for (let i = 0; i < links.length; i++) {
      packEntries(values, stride, links[i].send, 0, links[i].send.length * stride, outboxes[i], 0);
    }
    transfer();
    for (let i = 0; i < links.length; i++) {
      copyNumbers(inboxes[i], 0, values, links[i].receiveStart * stride, links[i].receiveCount * stride);
    }
  };
}

/** Trades lengths with all ranks, and bytes only where there are any. */
export function mpiAllToAll(
  mpi: MpiLibrary,
  size: number,
  outgoing: readonly (Uint8Array | undefined)[],
): Uint8Array[] {
  const sent = Array.from({ length: size }, (_, peer) => outgoing[peer] ?? new Uint8Array(0));
  const sentLengths = pinnedNumbers(size), receivedLengths = pinnedNumbers(size);
  sentLengths.set(sent.map((bytes) => bytes.length));
  mpi.allToAll(sentLengths, receivedLengths, 8);
  const received = Array.from(receivedLengths, (length) => new Uint8Array(length));
  planTransfers(mpi, BYTES_TAG, [...received.entries()], [...sent.entries()])();
  return received;
}
