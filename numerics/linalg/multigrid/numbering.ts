import { compiled } from "../../kernels/compiled.ts";
import type { Communicator, HaloLink } from "../../parallel/communicator.ts";
import { bytesOf } from "../../parallel/collectives.ts";
import type { Csr } from "../csr.ts";

/** Which entries of a distributed vector a rank stores. */
export interface Layout {
  /** Local entries below this are owned. */
  readonly owned: number;
  /** The number of local entries; the ghosts come after the owned ones, grouped by owner. */
  readonly total: number;
  /** How to refresh the ghosts. */
  readonly links: readonly HaloLink[];
}

/**
 * The unknowns of one level while its ghost set is still growing. Ranks name an unknown to each other by its address:
 * its place when the owned unknowns of all ranks are laid end to end. Unlike a global id, that tells the owner.
 */
export class Numbering {
  /** How many unknowns this rank owns. */
  readonly owned: number;
  /** How many unknowns all ranks own. */
  readonly globalCount: number;
  /** The address of the first one that this rank owns. */
  readonly first: number;
  readonly #comm: Communicator;
  readonly #rankStart: Float64Array;
  #ghostAddresses: number[] = [];
  #ghostAt = new Map<number, number>();

  /** Starts with no ghosts. Collective. */
  constructor(comm: Communicator, owned: number) {
    this.#comm = comm;
    this.#rankStart = new Float64Array(comm.size + 1).fill(owned, comm.rank + 1);
    comm.reduce(this.#rankStart, "sum");
    this.first = this.#rankStart[comm.rank] | 0;
    this.owned = owned;
    this.globalCount = this.#rankStart[comm.size];
  }

  /** Owned unknowns and the ghosts so far. */
  get total(): number {
    return this.owned + this.#ghostAddresses.length;
  }

  /** The address of a local unknown. */
  addressOf(local: number): number {
    return local < this.owned ? this.first + local : this.#ghostAddresses[local - this.owned];
  }

  /** The local number of an address, which becomes a ghost if it is new. */
  localOf(address: number): number {
    const offset = address - this.first;
    if (offset >= 0 && offset < this.owned) return offset;
    let local = this.#ghostAt.get(address);
    if (local === undefined) {
      local = this.total;
      this.#ghostAt.set(address, local);
      this.#ghostAddresses.push(address);
    }
    return local;
  }

  /** The rank that owns an address. */
  ownerOf(address: number): number {
    let low = 0, high = this.#comm.size;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.#rankStart[middle] <= address) low = middle;
      else high = middle;
    }
    return low;
  }

  /** Takes over the ghosts of `layout` under their own local numbers. Collective; call it before any other ghost. */
  adoptGhosts({ owned, total, links }: Layout): void {
    const addresses = new Float64Array(total);
    for (const { send } of links) for (const local of send) addresses[local] = this.addressOf(local);
    this.#comm.halo(links)(addresses, 1);
    this.#setGhosts(Int32Array.from(addresses.subarray(owned)));
  }

  /** Keeps the ghosts that `matrices` use, groups them by owner and renumbers those columns in place. Collective. */
  settle(matrices: readonly Csr[]): Layout {
    const { owned } = this;
    const before = this.#ghostAddresses;
    if (before.length > 0) {
      const used = new Uint8Array(this.total);
      for (const matrix of matrices) markColumns(matrix.columns, used);
      this.#setGhosts(Int32Array.from(before.filter((_, ghost) => used[owned + ghost])).sort());
      const renumbered = Int32Array.from(before, (address) => this.#ghostAt.get(address) ?? -1);
      for (const matrix of matrices) renumberGhosts(matrix.columns, owned, renumbered);
    }
    return { owned, total: this.total, links: this.#links() };
  }

  #setGhosts(addresses: Int32Array): void {
    this.#ghostAddresses = Array.from(addresses);
    this.#ghostAt = new Map(this.#ghostAddresses.map((address, ghost) => [address, this.owned + ghost]));
  }

  #links(): HaloLink[] {
    const wanted = Array.from({ length: this.#comm.size }, (): number[] => []);
    for (const address of this.#ghostAddresses) wanted[this.ownerOf(address)].push(address);
    const requests = this.#comm.allToAll(wanted.map((addresses) => bytesOf(Int32Array.from(addresses))));
    const links: HaloLink[] = [];
    let receiveStart = this.owned;
    requests.forEach((bytes, rank) => {
      const send = new Int32Array(bytes.buffer).map((address) => address - this.first);
      const receiveCount = wanted[rank].length;
      if (send.length + receiveCount > 0) links.push({ rank, send, receiveStart, receiveCount });
      receiveStart += receiveCount;
    });
    return links;
  }
}

const markColumns = compiled(function markColumns(columns: Int32Array, used: Uint8Array): void {
  for (let k = 0; k < columns.length; k++) used[columns[k]] = 1;
});

const renumberGhosts = compiled(
  function renumberGhosts(columns: Int32Array, owned: number, renumbered: Int32Array): void {
    for (let k = 0; k < columns.length; k++) if (columns[k] >= owned) columns[k] = renumbered[columns[k] - owned];
  },
);
