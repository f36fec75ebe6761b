// Set-up's way of moving tables between ranks. A table is stored row after row.
import { bytesOf } from "./collectives.ts";
import type { Communicator } from "./communicator.ts";

export type Table = Int32Array | Float64Array;

function tableLike<T extends Table>(example: T, from: number | ArrayBufferLike): T {
  return new (example.constructor as new (from: number | ArrayBufferLike) => T)(from);
}

/** Sends `parts[r]` to rank r, and returns what each rank sent here. */
function trade<T extends Table>(comm: Communicator, parts: readonly T[]): T[] {
  return comm.size === 1
    ? [...parts]
    : comm.allToAll(parts.map(bytesOf)).map(({ buffer }) => tableLike(parts[0], buffer));
}

function joined<T extends Table>(parts: readonly T[]): T {
  if (parts.length === 1) return parts[0];
  const whole = tableLike(parts[0], parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** All ranks' tables, one after another, on every rank. */
export function shareRows<T extends Table>(comm: Communicator, rows: T): T {
  return joined(trade(comm, new Array(comm.size).fill(rows)));
}

/** The sum of `count` over the lower ranks, and over all. */
export function countBelow(comm: Communicator, count: number): [below: number, total: number] {
  const sums = new Float64Array(comm.size + 1).fill(count, comm.rank + 1);
  comm.reduce(sums, "sum");
  return [sums[comm.rank], sums[comm.size]];
}

/** Takes each row of a table to a rank, and an answer for each back. Every rank must call its methods. */
export class Route {
  readonly #comm: Communicator;
  /** The rows, grouped by where they go, and where each group starts. */
  readonly #order: Int32Array;
  readonly #start: Int32Array;
  #arrived: number[] = [];

  constructor(comm: Communicator, destinations: Int32Array) {
    const start = this.#start = new Int32Array(comm.size + 1),
      order = this.#order = new Int32Array(destinations.length);
    for (let row = 0; row < order.length; row++) start[destinations[row] + 1]++;
    for (let rank = 0; rank < comm.size; rank++) start[rank + 1] += start[rank];
    const next = start.slice();
    for (let row = 0; row < order.length; row++) order[next[destinations[row]]++] = row;
    this.#comm = comm;
  }

  /** Returns the rows that come here: those of rank 0 first, and each rank's in its own order. */
  send<T extends Table>(rows: T, width: number): T {
    const order = this.#order, start = this.#start, sorted = tableLike(rows, order.length * width);
    for (let k = 0; k < order.length; k++) {
      for (let c = 0; c < width; c++) sorted[k * width + c] = rows[order[k] * width + c];
    }
    const parts = Array.from(
      { length: this.#comm.size },
      (_, r) => sorted.subarray(start[r] * width, start[r + 1] * width) as T,
    );
    const arrived = trade(this.#comm, parts);
    this.#arrived = arrived.map(({ length }) => length / width);
    return joined(arrived);
  }

  /** Takes an answer for each row that `send` brought, and returns one for each that it took. */
  answer<T extends Table>(answers: T, width: number): T {
    let end = 0;
    const parts = this.#arrived.map((count) => answers.subarray(end * width, (end += count) * width) as T);
    const sorted = joined(trade(this.#comm, parts)), order = this.#order, rows = tableLike(answers, sorted.length);
    for (let k = 0; k < order.length; k++) {
      for (let c = 0; c < width; c++) rows[order[k] * width + c] = sorted[k * width + c];
    }
    return rows;
  }
}

/** A table of `count` rows, of which each rank keeps a block: rank 0 the first, and so on. */
export class Blocks {
  /** This rank's rows are from `first` up to `end`. */
  readonly first: number;
  readonly end: number;

  constructor(readonly comm: Pick<Communicator, "rank" | "size">, readonly count: number) {
    [this.first, this.end] = [comm.rank, comm.rank + 1].map((rank) => Math.floor(count * rank / comm.size));
  }

  /** The rank that keeps a row. */
  keeperOf(row: number): number {
    return Math.floor(((row + 1) * this.comm.size - 1) / this.count);
  }
}

/** Some rows of a table that is kept in blocks. Every rank must make it, and call its methods. */
export class RowsOfBlocks {
  readonly #route: Route;
  /** The rows of this rank's block that each rank has named. */
  readonly #named: Int32Array;
  readonly #size: number;

  constructor(comm: Communicator, count: number, rows: Int32Array) {
    const blocks = new Blocks(comm, count), keepers = new Int32Array(rows.length);
    for (let k = 0; k < rows.length; k++) keepers[k] = blocks.keeperOf(rows[k]);
    this.#route = new Route(comm, keepers);
    const named = this.#named = this.#route.send(rows, 1);
    for (let k = 0; k < named.length; k++) named[k] -= blocks.first;
    this.#size = blocks.end - blocks.first;
  }

  /** Their values, given this rank's block. */
  read<T extends Table>(block: T, width: number): T {
    const named = this.#named, values = tableLike(block, named.length * width);
    for (let k = 0; k < named.length; k++) {
      for (let c = 0; c < width; c++) values[k * width + c] = block[named[k] * width + c];
    }
    return this.#route.answer(values, width);
  }

  /** This rank's block, given their values. Where several ranks name a row, the highest has its way. */
  write<T extends Table>(values: T, width: number): T {
    const named = this.#named, arrived = this.#route.send(values, width), block = tableLike(values, this.#size * width);
    for (let k = 0; k < named.length; k++) {
      for (let c = 0; c < width; c++) block[named[k] * width + c] = arrived[k * width + c];
    }
    return block;
  }
}
