import { explained, InputError, messageOf, RunError } from "../support/errors.ts";

/** The shared memory through which the threads of a run talk. Send it to each worker with `postMessage`. */
export interface ThreadLink {
  /** The number of ranks. */
  readonly size: number;
  /** How many numbers fit in one mailbox. Longer messages travel in several rounds. */
  readonly capacity: number;
  /** Flags and counters, each on a cache line of its own. */
  readonly signals: SharedArrayBuffer;
  /** Two mailboxes for each ordered pair of ranks. */
  readonly mail: SharedArrayBuffer;
  /** The name, message and stack of the first error. */
  readonly failure: SharedArrayBuffer;
}

/** 128 bytes, because processors fetch cache lines in pairs. */
const LINE_WORDS = 32;
/** The numbers in all mailboxes together (32 MB), of which only the pages in use become resident. */
const MAIL_BUDGET = 2 ** 22;
const FAILURE_FIELD_BYTES = 2 ** 16;
const RECORDING = 1;
const RECORDED = 2;

/** The word of `signals` that is not zero once the run is aborted. */
export const ABORT_WORD = 0;

/** The word of `signals` that is 1 while `rank` sleeps on it. */
export function sleepWord(rank: number): number {
  return (1 + rank) * LINE_WORDS;
}

/** The first word of the line of `signals` on which `sender` announces mail for `receiver`. */
export function channelWord(size: number, sender: number, receiver: number): number {
  return (1 + size + sender * size + receiver) * LINE_WORDS;
}

/** Allocates the shared memory for `size` threads. */
export function createThreadLink(size: number): ThreadLink {
  if (!Number.isInteger(size) || size < 1) {
    throw new InputError(`The number of threads must be a whole number of at least 1, not ${size}.`);
  }
  const mailboxes = 2 * size * size;
  const capacity = Math.min(2 ** 15, Math.max(2 ** 10, 2 ** Math.floor(Math.log2(MAIL_BUDGET / mailboxes))));
  return {
    size,
    capacity,
    signals: new SharedArrayBuffer(4 * channelWord(size, size, 0)),
    mail: new SharedArrayBuffer(8 * mailboxes * capacity),
    failure: new SharedArrayBuffer(3 * FAILURE_FIELD_BYTES),
  };
}

/** Wakes `rank` if it sleeps. */
export function wake(signals: Int32Array, rank: number): void {
  const word = sleepWord(rank);
  if (Atomics.load(signals, word) === 0) return;
  Atomics.store(signals, word, 0);
  Atomics.notify(signals, word);
}

/** Makes every blocked or later call on every rank throw `error`. Any thread may call it; the first error wins. */
export function abortThreads(link: ThreadLink, error: unknown): void {
  const { name, stack } = error instanceof Error ? error : { name: "Error", stack: "" };
  const fields = [name, messageOf(error), stack ?? ""].map((text) => new TextEncoder().encode(text));
  const signals = new Int32Array(link.signals);
  if (Atomics.compareExchange(signals, ABORT_WORD, 0, RECORDING) !== 0) return;
  fields.forEach((bytes, field) => {
    const length = Math.min(bytes.length, FAILURE_FIELD_BYTES - 4);
    new Int32Array(link.failure, field * FAILURE_FIELD_BYTES, 1)[0] = length;
    new Uint8Array(link.failure, field * FAILURE_FIELD_BYTES + 4).set(bytes.subarray(0, length));
  });
  Atomics.store(signals, ABORT_WORD, RECORDED);
  Atomics.notify(signals, ABORT_WORD);
  for (let rank = 0; rank < link.size; rank++) wake(signals, rank);
}

/** The error that aborted the run, rebuilt on this thread, if there is one. */
export function threadFailure(link: ThreadLink): Error | undefined {
  const signals = new Int32Array(link.signals);
  if (Atomics.load(signals, ABORT_WORD) === 0) return undefined;
  Atomics.wait(signals, ABORT_WORD, RECORDING);
  const [name, message, stack] = [0, 1, 2].map((field) => {
    const [length] = new Int32Array(link.failure, field * FAILURE_FIELD_BYTES, 1);
    return new TextDecoder().decode(new Uint8Array(link.failure, field * FAILURE_FIELD_BYTES + 4, length).slice());
  });
  const error = new (name === "InputError" ? InputError : name === "RunError" ? RunError : Error)(message);
  error.name = name;
  if (stack !== "") error.stack = stack;
  return explained(error);
}
