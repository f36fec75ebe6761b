// Set-up's way of moving tables between ranks. A table is stored row after row.
import { compiled } from "../kernels/compiled.ts";
import { placeRows, selectRows, shifted } from "../linalg/tables.ts";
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

/** The rows, grouped by where they go, and where each group starts. If they are in that order already, it is left empty. */
const groupRows = compiled(function groupRows(destinations: Int32Array, ranks: number) {
  const next = new Int32Array(ranks + 2);
  let isSorted = true;
  for (let row = 0; row < destinations.length; row++) {
    next[destinations[row] + 2]++;
    if (row > 0 && destinations[row] < destinations[row - 1]) isSorted = false;
  }
  for (let rank = 0; rank < ranks; rank++) next[rank + 2] += next[rank + 1];
  const order = new Int32Array(isSorted ? 0 : destinations.length), first = isSorted ? 1 : 0;
  for (let row = 0; row < order.length; row++) order[next[destinations[row] + 1]++] = row;
  return { order, start: next.subarray(first, first + ranks + 1) };
});

/** Takes each row of a table to a rank, and an answer for each back. Every rank must call its methods. */
export class Route {
  readonly #comm: Communicator;
  readonly #order: Int32Array;
  readonly #start: Int32Array;
  #arrived: number[] = [];

  constructor(comm: Communicator, destinations: Int32Array) {
    const { order, start } = groupRows(destinations, comm.size);
    this.#order = order, this.#start = start;
    this.#comm = comm;
  }

  /** Returns the rows that come here: those of rank 0 first, and each rank's in its own order. */
  send<T extends Table>(rows: T, width: number): T {
    const start = this.#start, sorted = this.#order.length > 0 ? selectRows(rows, width, this.#order) : rows;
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
    const sorted = joined(trade(this.#comm, parts));
    if (this.#order.length === 0) return sorted;
    const rows = tableLike(answers, sorted.length);
    placeRows(sorted, width, this.#order, rows);
    return rows;
  }
}

const findKeepers = compiled(function findKeepers(rows: Int32Array, count: number, ranks: number): Int32Array {
  const keepers = new Int32Array(rows.length);
  // Dividing by 1 keeps the product from being one of 32 bits.
  for (let k = 0; k < rows.length; k++) keepers[k] = ((rows[k] + 1) / 1 * ranks - 1) / count;
  return keepers;
});

/** A table of `count` rows, of which each rank keeps a block: rank 0 the first, and so on. */
export class Blocks {
  /** This rank's rows are from `first` up to `end`. */
  readonly first: number;
  readonly end: number;

  constructor(readonly comm: Pick<Communicator, "rank" | "size">, readonly count: number) {
    [this.first, this.end] = [comm.rank, comm.rank + 1].map((rank) => Math.floor(count * rank / comm.size));
  }

  /** The rank that keeps each of some rows. */
  keepersOf(rows: Int32Array): Int32Array {
    return findKeepers(rows, this.count, this.comm.size);
  }
}

/** Some rows of a table that is kept in blocks. Every rank must make it, and call its methods. */
export class RowsOfBlocks {
  readonly #route: Route;
  /** The rows of this rank's block that each rank has named. */
  readonly #named: Int32Array;
  readonly #size: number;

  constructor(comm: Communicator, count: number, rows: Int32Array) {
    const blocks = new Blocks(comm, count);
    this.#route = new Route(comm, blocks.keepersOf(rows));
    this.#named = shifted(this.#route.send(rows, 1), -blocks.first);
    this.#size = blocks.end - blocks.first;
  }

  /** Their values, given this rank's block. */
  read<T extends Table>(block: T, width: number): T {
    return this.#route.answer(selectRows(block, width, this.#named), width);
  }

  /** This rank's block, given their values. Where several ranks name a row, the highest has its way. */
  write<T extends Table>(values: T, width: number): T {
    const block = tableLike(values, this.#size * width);
    placeRows(this.#route.send(values, width), width, this.#named, block);
    return block;
  }
}
