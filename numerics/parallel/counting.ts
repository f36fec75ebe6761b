import type { Communicator } from "./communicator.ts";

/** What one rank has spent on one kind of call. */
export interface Traffic {
  /** The number of calls. */
  calls: number;
  /** Non-empty messages to other ranks. A reduction counts as one, however the back end routes it. */
  messages: number;
  /** The payload of those messages. */
  bytes: number;
  /** Wall-clock time, which includes waiting for slower ranks. */
  seconds: number;
}

/** A communicator that keeps account of its use. */
export interface CountingCommunicator extends Communicator {
  /** Running totals, updated in place. */
  readonly traffic: Readonly<Record<"halo" | "reduce" | "allToAll", Traffic>>;
}

/** Wraps `comm` so that each call is counted and timed. */
export function countingCommunicator(comm: Communicator): CountingCommunicator {
  const { kind, rank, size } = comm;
  const traffic = { halo: noTraffic(), reduce: noTraffic(), allToAll: noTraffic() };
  return {
    kind,
    rank,
    size,
    traffic,
    reduce(values, how) {
      const start = performance.now();
      comm.reduce(values, how);
      const messages = size > 1 && values.length > 0 ? 1 : 0;
      record(traffic.reduce, messages, messages * values.byteLength, start);
    },
    allToAll(outgoing) {
      const start = performance.now();
      const received = comm.allToAll(outgoing);
      const lengths = received.map((_, peer) => peer === rank ? 0 : outgoing[peer]?.length ?? 0).filter(Boolean);
      record(traffic.allToAll, lengths.length, lengths.reduce((sum, length) => sum + length, 0), start);
      return received;
    },
    halo(links) {
      const exchange = comm.halo(links);
      const sending = links.filter((link) => link.send.length > 0);
      const entries = sending.reduce((sum, link) => sum + link.send.length, 0);
      return (values, stride) => {
        const start = performance.now();
        exchange(values, stride);
        record(traffic.halo, sending.length, 8 * entries * stride, start);
      };
    },
  };
}

function noTraffic(): Traffic {
  return { calls: 0, messages: 0, bytes: 0, seconds: 0 };
}

function record(traffic: Traffic, messages: number, bytes: number, start: number): void {
  traffic.calls++;
  traffic.messages += messages;
  traffic.bytes += bytes;
  traffic.seconds += (performance.now() - start) / 1000;
}
