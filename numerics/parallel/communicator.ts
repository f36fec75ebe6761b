/** What one rank trades with another to refresh its ghosts. */
export interface HaloLink {
  /** The other rank. */
  readonly rank: number;
  /** The owned entries that it holds as ghosts, in the order in which it stores them. May be empty. */
  readonly send: Int32Array;
  /** The first of the consecutive local entries that it owns. */
  readonly receiveStart: number;
  /** How many entries it owns here. May be zero. */
  readonly receiveCount: number;
}

/** Overwrites the ghost entries of `values`, each `stride` numbers long, with their owners' values. */
export type HaloExchange = (values: Float64Array, stride: number) => void;

/** How numbers from all ranks combine. A NaN on any rank gives NaN. */
export type Reduction = "sum" | "min" | "max";

/** The link between the ranks of a run. Every call is collective and blocks: all ranks make it, in the same order. */
export interface Communicator {
  /** The back end. */
  readonly kind: "serial" | "threads" | "mpi";
  /** This rank, from 0. */
  readonly rank: number;
  /** The number of ranks. */
  readonly size: number;
  /** Combines `values` across ranks in place and in rank order, so every rank and every rerun gets the same bits. */
  reduce(values: Float64Array, how: Reduction): void;
  /** Sends `outgoing[r]` to rank r and returns what each rank sent here, in fresh buffers. Not for the hot path. */
  allToAll(outgoing: readonly (Uint8Array | undefined)[]): Uint8Array[];
  /**
   * Prepares the exchange of one ghost layer. If rank a lists b, then b lists a.
   * @internal
   */
  halo(links: readonly HaloLink[]): HaloExchange;
}

/** The communicator of a run on one thread. */
export const serial: Communicator = {
  kind: "serial",
  rank: 0,
  size: 1,
  reduce: () => {},
  allToAll: (outgoing) => [outgoing[0]?.slice() ?? new Uint8Array(0)],
  halo: () => () => {},
};
