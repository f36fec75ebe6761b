import type { Communicator, HaloLink, Reduction } from "./communicator.ts";
import { Mailboxes } from "./mailboxes.ts";
import { combineNumbers, copyNumbers, packEntries } from "./message_loops.ts";
import type { ThreadLink } from "./thread_link.ts";

export { abortThreads, createThreadLink, threadFailure, type ThreadLink } from "./thread_link.ts";

const CALLS = { sum: 0, min: 1, max: 2, halo: 3, lengths: 4, bytes: 5 } as const;

/** The communicator of one thread. Make exactly one for each rank of a link. */
export function threadCommunicator(link: ThreadLink, rank: number): Communicator {
  const { size } = link;
  if (!Number.isInteger(rank) || rank < 0 || rank >= size) {
    throw new RangeError(`There is no rank ${rank} among ${size} threads.`);
  }
  const mail = new Mailboxes(link, rank);
  return {
    kind: "threads",
    rank,
    size,
    reduce: (values, how) => reduce(mail, size, values, how),
    allToAll: (outgoing) => allToAll(mail, size, outgoing),
    halo(links) {
      mail.throwIfAborted();
      return (values, stride) => exchangeHalo(mail, links, values, stride);
    },
  };
}

/** Ranks that disagree on a call or its length get an error from the labels instead of wrong numbers. */
function label(call: number, length: number): number {
  return (length << 3) | call;
}

function reduce(mail: Mailboxes, size: number, values: Float64Array, how: Reduction): void {
  mail.throwIfAborted();
  const expected = label(CALLS[how], values.length);
  for (let first = 0; first === 0 || first < values.length; first += mail.capacity) {
    const count = Math.min(mail.capacity, values.length - first);
    for (let peer = 0; peer < size; peer++) {
      copyNumbers(values, first, mail.numbers, mail.outbox(peer), count);
      mail.post(peer, expected);
    }
    copyNumbers(mail.numbers, mail.collect(0, expected), values, first, count);
    for (let peer = 1; peer < size; peer++) {
      combineNumbers(how, mail.numbers, mail.collect(peer, expected), values, first, count);
    }
  }
}

/** Whether a pair trades in the round that starts at `first`. Both sides know both lengths, so they agree. */
function trades(first: number, sent: number, received: number): boolean {
  return first === 0 || first < sent || first < received;
}

function exchangeHalo(mail: Mailboxes, links: readonly HaloLink[], values: Float64Array, stride: number): void {
  mail.throwIfAborted();
  const { capacity, numbers } = mail;
  for (let first = 0, longest = 1; first < longest; first += capacity) {
    for (let i = 0; i < links.length; i++) {
      const { rank, send, receiveCount } = links[i];
      const sent = send.length * stride, received = receiveCount * stride;
      if (!trades(first, sent, received)) continue;
      longest = Math.max(longest, sent, received);
      packEntries(values, stride, send, first, Math.min(capacity, sent - first), numbers, mail.outbox(rank));
      mail.post(rank, label(CALLS.halo, sent));
    }
    for (let i = 0; i < links.length; i++) {
      const { rank, send, receiveStart, receiveCount } = links[i];
      const received = receiveCount * stride;
      if (!trades(first, send.length * stride, received)) continue;
      const inbox = mail.collect(rank, label(CALLS.halo, received));
      copyNumbers(numbers, inbox, values, receiveStart * stride + first, Math.min(capacity, received - first));
    }
  }
}

function allToAll(mail: Mailboxes, size: number, outgoing: readonly (Uint8Array | undefined)[]): Uint8Array[] {
  mail.throwIfAborted();
  const sent = Array.from({ length: size }, (_, peer) => outgoing[peer] ?? new Uint8Array(0));
  sent.forEach((bytes, peer) => {
    mail.numbers[mail.outbox(peer)] = bytes.length;
    mail.post(peer, CALLS.lengths);
  });
  const received = sent.map((_, peer) => new Uint8Array(mail.numbers[mail.collect(peer, CALLS.lengths)]));
  const capacity = 8 * mail.capacity;
  let peers = sent.map((_, peer) => peer);
  for (let first = 0; peers.length > 0; first += capacity) {
    mail.throwIfAborted();
    peers = peers.filter((peer) => first < sent[peer].length || first < received[peer].length);
    for (const peer of peers) {
      mail.bytes.set(sent[peer].subarray(first, first + capacity), 8 * mail.outbox(peer));
      mail.post(peer, CALLS.bytes);
    }
    for (const peer of peers) {
      const inbox = 8 * mail.collect(peer, CALLS.bytes);
      const part = received[peer].subarray(first, first + capacity);
      part.set(mail.bytes.subarray(inbox, inbox + part.length));
    }
  }
  return received;
}
