import {
  ABORT_WORD,
  abortThreads,
  channelWord,
  sleepWord,
  threadFailure,
  type ThreadLink,
  wake,
} from "./thread_link.ts";

/** A few milliseconds of polling: ranks often drift that far apart, and a virtual core is slow to wake. */
const MOST_SPINS = 2 ** 19;
const FEWEST_SPINS = 2 ** 7;
const SLEEPS_BETWEEN_PROBES = 256;

/**
 * One rank's end of the mailboxes. Two ranks always trade in rounds: each fills its `outbox`, calls `post`, calls
 * `collect` and reads. Rounds alternate between two mailboxes, so no acknowledgement is needed: the peer's mail of one
 * round proves that it has read ours of the round before.
 */
export class Mailboxes {
  /** All mailboxes, as numbers. */
  readonly numbers: Float64Array;
  /** All mailboxes, as bytes. */
  readonly bytes: Uint8Array;
  /** How many numbers fit in one mailbox. */
  readonly capacity: number;
  readonly #link: ThreadLink;
  readonly #rank: number;
  readonly #signals: Int32Array;
  /** The rounds completed with each peer; wraps around. */
  readonly #rounds: Int32Array;
  #spins = MOST_SPINS;
  #sleeps = 0;

  /** Opens the end that belongs to `rank`, which must happen only once. */
  constructor(link: ThreadLink, rank: number) {
    this.numbers = new Float64Array(link.mail);
    this.bytes = new Uint8Array(link.mail);
    this.capacity = link.capacity;
    this.#link = link;
    this.#rank = rank;
    this.#signals = new Int32Array(link.signals);
    this.#rounds = new Int32Array(link.size);
  }

  /** Throws the error that aborted the run, if there is one. */
  throwIfAborted(): void {
    if (Atomics.load(this.#signals, ABORT_WORD) !== 0) throw threadFailure(this.#link);
  }

  /** Where in `numbers` this round's mail for `peer` goes. */
  outbox(peer: number): number {
    return this.#mailbox(this.#rank, peer, this.#rounds[peer]);
  }

  /** Hands the outbox to `peer`, with a label that says what kind and size of message it is part of. */
  post(peer: number, label: number): void {
    const round = this.#rounds[peer];
    const word = channelWord(this.#link.size, this.#rank, peer);
    this.#signals[word + 1 + (round & 1)] = label;
    Atomics.store(this.#signals, word, (round + 1) | 0);
    wake(this.#signals, peer);
  }

  /** Waits for this round's mail from `peer`, which must bear `label`, and returns where in `numbers` it is. */
  collect(peer: number, label: number): number {
    const round = this.#rounds[peer]++;
    const word = channelWord(this.#link.size, peer, this.#rank);
    if (Atomics.load(this.#signals, word) === round) this.#waitForChange(word, round);
    if (this.#signals[word + 1 + (round & 1)] !== label) this.#abortOutOfStep(peer);
    return this.#mailbox(peer, this.#rank, round);
  }

  #mailbox(sender: number, receiver: number, round: number): number {
    return (2 * (sender * this.#link.size + receiver) + (round & 1)) * this.capacity;
  }

  #abortOutOfStep(peer: number): never {
    const message = `Threads ${this.#rank} and ${peer} are out of step: they made different collective calls, ` +
      "or the same call with different lengths.";
    abortThreads(this.#link, new Error(message));
    throw threadFailure(this.#link);
  }

  /** Spinning wastes the core that a descheduled peer needs, so it shrinks while it fails and is retried at times. */
  #waitForChange(word: number, old: number): void {
    const signals = this.#signals;
    const spins = this.#sleeps === SLEEPS_BETWEEN_PROBES ? MOST_SPINS : this.#spins;
    this.#sleeps %= SLEEPS_BETWEEN_PROBES;
    for (let spin = 0; spin < spins; spin++) {
      if (Atomics.load(signals, word) !== old) {
        this.#spins = Math.min(MOST_SPINS, 2 * spins);
        return;
      }
    }
    this.#spins = Math.max(FEWEST_SPINS, this.#spins >> 1);
    this.#sleeps++;
    const asleep = sleepWord(this.#rank);
    while (true) {
      // The flag goes up before the last look, so whoever posts or aborts after that look sees it.
      Atomics.store(signals, asleep, 1);
      if (Atomics.load(signals, word) !== old) break;
      this.throwIfAborted();
      Atomics.wait(signals, asleep, 1);
    }
    Atomics.store(signals, asleep, 0);
  }
}
