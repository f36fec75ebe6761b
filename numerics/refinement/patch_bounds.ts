// What the new nodes of a patch may hold, from what its old ones did.
import type { Operators } from "../fem/operators.ts";
import type { Field } from "../linalg/field.ts";

const HALVINGS = 20;

/** Functions of a node's values, each of which must not fall far below its least old value nearby. */
export interface Limits {
  readonly count: number;
  /** Their values for the node at `u[at]`, in an array that the next call reuses. */
  of(u: Float64Array, at: number): Float64Array;
  /** The bound on the n-th, where its least old value is this. */
  floor(n: number, least: number): number;
}

/** Lower bounds on some limits, for each patch. */
export class PatchBounds {
  readonly #floors: Float64Array;
  readonly #limits: Limits;
  readonly #trial: Float64Array;

  /** `patches` has the patch of each of this rank's old cells, or -1. Every rank must call it. */
  constructor(limits: Limits, { space, nodes }: Operators, field: Field, patches: Int32Array, patchCount: number) {
    const { cellNodes, ownedCells, element: { size } } = space, { count } = limits;
    const floors = this.#floors = new Float64Array(patchCount * count).fill(Infinity);
    const lastPatch = new Int32Array(space.total).fill(-1);
    for (let cell = 0; cell < ownedCells; cell++) {
      for (let a = 0, patch = patches[cell]; a < size && patch >= 0; a++) {
        const node = cellNodes[cell * size + a];
        if (lastPatch[node] === patch) continue;
        lastPatch[node] = patch;
        const values = limits.of(field.data, node * field.stride);
        for (let n = 0, at = patch * count; n < count; n++, at++) if (values[n] < floors[at]) floors[at] = values[n];
      }
    }
    nodes.comm.reduce(floors, "min");
    for (let at = 0; at < floors.length; at++) floors[at] = limits.floor(at % count, floors[at]);
    this.#limits = limits;
    this.#trial = new Float64Array(field.width);
  }

  /** Whether the values at `u[at]` are within a patch's bounds. */
  holds(patch: number, u: Float64Array, at: number): boolean {
    const values = this.#limits.of(u, at), floors = this.#floors;
    for (let n = 0, from = patch * values.length; n < values.length; n++) {
      if (!(values[n] >= floors[from + n])) return false;
    }
    return true;
  }

  /** The share of a `change` to those values that keeps them so. */
  reach(patch: number, u: Float64Array, at: number, change: Float64Array): number {
    const trial = this.#trial;
    let share = 0;
    for (let halving = 0, step = 1; halving <= HALVINGS && share < 1; halving++, step /= 2) {
      for (let c = 0; c < trial.length; c++) trial[c] = u[at + c] + (share + step) * change[c];
      if (this.holds(patch, trial, 0)) share += step;
    }
    return share;
  }
}
