// Gives each patch back the integral that interpolation has taken from it.
import type { Operators } from "../fem/operators.ts";
import type { Field } from "../linalg/field.ts";
import { reduceNumber } from "../parallel/collectives.ts";
import type { PatchBounds } from "./patch_bounds.ts";

/** What a node cannot take is offered again to the others of its patch, in all this many times. */
const MOST_OFFERS = 4;

/** One side of a change of mesh: a rank's operators, and the patch of each of its cells, or -1. */
export interface Side {
  readonly operators: Operators;
  readonly patches: Int32Array;
}

function addIntegrals(
  sums: Float64Array,
  { operators, patches }: Side,
  { data, stride, width }: Field,
  sign: number,
): void {
  const { space: { ownedCells, cellNodes, element: { size, weights } }, cellVolumes } = operators;
  for (let cell = 0; cell < ownedCells; cell++) {
    for (let a = 0, to = patches[cell] * width; a < size && to >= 0; a++) {
      const weight = sign * weights[a] * cellVolumes[cell], from = cellNodes[cell * size + a] * stride;
      for (let c = 0; c < width; c++) sums[to + c] += weight * data[from + c];
    }
  }
}

/**
 * Adds a patch's lack evenly to its nodes of positive weight. The lack is of the order of the interpolation's error, so
 * the order of accuracy stays. Every rank must make it, and call its methods.
 */
export class PatchTotals {
  /** The owned nodes that can take a share. The k-th has the entries from `start[k]` up to `start[k + 1]`. */
  readonly #nodes: Int32Array;
  readonly #start: Int32Array;
  /** For each entry: a patch, and the part of the node's weight that comes from one of its cells. */
  readonly #patches: Int32Array;
  readonly #parts: Float64Array;

  constructor(readonly old: Side, readonly next: Side, readonly patchCount: number) {
    const { space: { owned, cellNodes, element: { size, weights } }, cellVolumes } = next.operators, { patches } = next;
    const places: number[] = [], nodes: number[] = [], counts = new Int32Array(owned);
    for (let cell = 0; cell < patches.length; cell++) {
      for (let a = 0, at = cell * size; a < size && patches[cell] >= 0; a++, at++) {
        if (cellNodes[at] >= owned || weights[a] <= 0) continue;
        places.push(at);
        if (counts[cellNodes[at]]++ === 0) nodes.push(cellNodes[at]);
      }
    }
    this.#nodes = Int32Array.from(nodes);
    const start = this.#start = new Int32Array(nodes.length + 1);
    nodes.forEach((node, k) => counts[node] = start[k + 1] = start[k] + counts[node]);
    this.#patches = new Int32Array(places.length);
    this.#parts = new Float64Array(places.length);
    for (const at of places) {
      const entry = --counts[cellNodes[at]], cell = at / size | 0;
      this.#patches[entry] = patches[cell];
      this.#parts[entry] = weights[at % size] * cellVolumes[cell];
    }
  }

  /** Returns false if the bounds have kept some of the lack out. */
  restore(target: Field, source: Field, bounds?: PatchBounds): boolean {
    const { comm } = this.next.operators.nodes, { width } = target, lack = new Float64Array(this.patchCount * width);
    const isFull = new Uint8Array(this.#nodes.length);
    addIntegrals(lack, this.old, source, 1);
    addIntegrals(lack, this.next, target, -1);
    comm.reduce(lack, "sum");
    let room = this.#weigh(isFull), isDone = false;
    const isLacking = new Uint8Array(this.patchCount).fill(1);
    for (let offers = 0; offers < MOST_OFFERS && !isDone; offers++) {
      const refused = this.#offer(target, lack, isLacking, room, isFull, bounds);
      isDone = !bounds || reduceNumber(comm, Number(refused.some((part) => part > 0)), "max") === 0 &&
          room.every((weight, patch) => weight > 0 || !isLacking[patch]);
      if (isDone) break;
      comm.reduce(refused, "sum");
      refused.forEach((part, patch) => {
        const share = room[patch] > 0 ? part / room[patch] : 1;
        if (share === 0) isLacking[patch] = 0;
        for (let c = 0; c < width; c++) lack[patch * width + c] *= share;
      });
      room = this.#weigh(isFull);
    }
    target.exchange();
    return isDone;
  }

  /** The weight of each patch's nodes that are not full. */
  #weigh(isFull: Uint8Array): Float64Array {
    const room = new Float64Array(this.patchCount), start = this.#start;
    for (let k = 0; k < isFull.length; k++) {
      for (let e = start[k]; e < start[k + 1] && !isFull[k]; e++) room[this.#patches[e]] += this.#parts[e];
    }
    this.next.operators.nodes.comm.reduce(room, "sum");
    return room;
  }

  /** Adds lack / room where it fits. Returns the weight that this rank's nodes have refused, by patch. */
  #offer(
    { data, stride, width }: Field,
    lack: Float64Array,
    isLacking: Uint8Array,
    room: Float64Array,
    isFull: Uint8Array,
    bounds?: PatchBounds,
  ): Float64Array {
    const { weights } = this.next.operators, start = this.#start, patches = this.#patches, parts = this.#parts;
    const refused = new Float64Array(this.patchCount), change = new Float64Array(width), count = bounds?.count ?? 0;
    const floors = new Float64Array(count), ofPatches = bounds?.floors ?? floors;
    this.#nodes.forEach((node, k) => {
      let isOffered = 0;
      for (let e = start[k]; e < start[k + 1]; e++) isOffered |= isLacking[patches[e]];
      if (isFull[k] || !isOffered) return;
      for (let c = 0; c < width; c++) change[c] = 0;
      for (let n = 0; n < count; n++) floors[n] = Infinity;
      for (let e = start[k]; e < start[k + 1]; e++) {
        const patch = patches[e], factor = parts[e] / (room[patch] * weights[node]);
        for (let c = 0; c < width; c++) change[c] += factor * lack[patch * width + c];
        for (let n = 0; n < count; n++) floors[n] = Math.min(floors[n], ofPatches[patch * count + n]);
      }
      const share = bounds ? bounds.reach(data, node * stride, change, floors, 0) : 1;
      for (let c = 0; c < width; c++) data[node * stride + c] += share * change[c];
      if (share === 1) return;
      isFull[k] = 1;
      for (let e = start[k]; e < start[k + 1]; e++) {
        if (isLacking[patches[e]]) refused[patches[e]] += (1 - share) * parts[e];
      }
    });
    return refused;
  }
}
