// Gives each patch back the integral that interpolation has taken from it. With u the interpolant, a its mean over the
// patch and m the mean that there should be, the patch proposes
//   m + theta (u - a)
// to its nodes, with theta as near 1 as its bounds allow (as in Zhang and Shu's limiter). Each node takes the mean of what
// its cells propose. m - a is of the order of the interpolation's error, so the order of accuracy stays. Light
// nodes are left out of all this.
import { lightNodes } from "../fem/light_nodes.ts";
import type { Operators } from "../fem/operators.ts";
import type { Field } from "../linalg/field.ts";
import type { PatchBounds } from "./patch_bounds.ts";

/** One side of a change of mesh: a rank's operators, and the patch of each of its cells, or -1. */
export interface Side {
  readonly operators: Operators;
  readonly patches: Int32Array;
}

/** Some nodes, each once for each of its patches, with the part of its weight that lies there. */
interface Entries {
  readonly nodes: Int32Array;
  readonly patches: Int32Array;
  readonly parts: Float64Array;
}

/** The owned nodes that are chosen. */
function entriesOf({ operators, patches }: Side, isChosen: (node: number) => boolean): Entries {
  const { space: { owned, cellCount, cellNodes, element: { size, weights } }, cellVolumes, uneven } = operators;
  const nodes: number[] = [], owners: number[] = [], parts: number[] = [];
  // The entries of a node form a chain.
  const last = new Int32Array(owned).fill(-1), before: number[] = [];
  for (let cell = 0; cell < cellCount; cell++) {
    for (let a = 0, patch = patches[cell]; a < size && patch >= 0; a++) {
      const node = cellNodes[cell * size + a];
      if (node >= owned || !isChosen(node)) continue;
      let entry = last[node];
      while (entry >= 0 && owners[entry] !== patch) entry = before[entry];
      if (entry < 0) {
        before.push(last[node]), owners.push(patch), parts.push(0);
        entry = last[node] = nodes.push(node) - 1;
      }
      const place = uneven ? uneven.places[cell] : -1;
      parts[entry] += (place < 0 ? weights[a] : uneven!.shares[place * size + a]) * cellVolumes[cell];
    }
  }
  return { nodes: Int32Array.from(nodes), patches: Int32Array.from(owners), parts: Float64Array.from(parts) };
}

function addIntegrals(
  sums: Float64Array,
  { nodes, patches, parts }: Entries,
  { data, stride, width }: Field,
  sign: number,
): void {
  for (let e = 0; e < nodes.length; e++) {
    const part = sign * parts[e], from = nodes[e] * stride, to = patches[e] * width;
    for (let c = 0; c < width; c++) sums[to + c] += part * data[from + c];
  }
}

/** Every rank must make it, and call its methods. */
export class PatchTotals {
  readonly #operators: Operators;
  readonly #old: Entries;
  /** The owned new nodes, by whether they are light. */
  readonly #movable: Entries;
  readonly #fixed: Entries;
  /** For each patch, the weight of its movable nodes, and its theta. */
  readonly #room: Float64Array;
  readonly #kept: Float64Array;

  constructor(old: Side, next: Side, patchCount: number) {
    this.#operators = next.operators;
    this.#old = entriesOf(old, () => true);
    const isLight = lightNodes(next.operators);
    this.#movable = entriesOf(next, (node) => !isLight[node]);
    this.#fixed = entriesOf(next, (node) => isLight[node] > 0);
    const room = this.#room = new Float64Array(patchCount), { patches, parts } = this.#movable;
    for (let e = 0; e < parts.length; e++) room[patches[e]] += parts[e];
    next.operators.nodes.comm.reduce(room, "sum");
    this.#kept = new Float64Array(patchCount).fill(1);
  }

  /**
   * What `bounds` take from a theta is also taken in all later calls. Returns false if a patch has been left as it is,
   * because its mean is out of bounds. Only nodes of negative weight can bring that about.
   */
  restore(target: Field, source: Field, bounds?: PatchBounds): boolean {
    const { comm } = this.#operators.nodes, { width } = target, room = this.#room;
    const sums = new Float64Array(2 * room.length * width);
    const [wanted, found] = [sums.subarray(0, sums.length / 2), sums.subarray(sums.length / 2)];
    addIntegrals(wanted, this.#old, source, 1);
    addIntegrals(wanted, this.#fixed, target, -1);
    addIntegrals(found, this.#movable, target, 1);
    comm.reduce(sums, "sum");
    for (let patch = 0, at = 0; patch < room.length; patch++) {
      for (let c = 0, factor = 1 / room[patch]; c < width; c++, at++) wanted[at] *= factor, found[at] *= factor;
    }
    const isLeft = bounds ? this.#limit(target, wanted, found, bounds) : new Uint8Array(room.length);
    this.#move(target, wanted, found, isLeft);
    target.exchange();
    return !isLeft.includes(1);
  }

  /** Raises the nodes of each patch to its greatest old value. */
  raise(target: Field, { data: old, stride, width }: Field): void {
    const greatest = new Float64Array(this.#room.length * width).fill(-Infinity), { data } = target;
    this.#old.nodes.forEach((node, e) => {
      for (let c = 0, at = this.#old.patches[e] * width; c < width; c++, at++) {
        if (old[node * stride + c] > greatest[at]) greatest[at] = old[node * stride + c];
      }
    });
    this.#operators.nodes.comm.reduce(greatest, "max");
    for (const { nodes, patches } of [this.#movable, this.#fixed]) {
      nodes.forEach((node, e) => {
        for (let c = 0, at = patches[e] * width; c < width; c++, at++) {
          if (greatest[at] > data[node * stride + c]) data[node * stride + c] = greatest[at];
        }
      });
    }
    target.exchange();
  }

  /** Lowers the thetas, and marks the patches for which none will do. */
  #limit({ data, stride, width }: Field, wanted: Float64Array, found: Float64Array, bounds: PatchBounds): Uint8Array {
    const { nodes, patches } = this.#movable, kept = this.#kept, change = new Float64Array(width);
    const isLeft = new Uint8Array(kept.length);
    for (let e = 0; e < nodes.length; e++) {
      const patch = patches[e];
      for (let c = 0; c < width; c++) change[c] = data[nodes[e] * stride + c] - found[patch * width + c];
      kept[patch] = Math.min(kept[patch], bounds.reach(patch, wanted, patch * width, change));
    }
    this.#operators.nodes.comm.reduce(kept, "min");
    for (let patch = 0; patch < kept.length; patch++) {
      if (kept[patch] < 1 && !bounds.holds(patch, wanted, patch * width)) isLeft[patch] = kept[patch] = 1;
    }
    return isLeft;
  }

  #move({ data, stride, width }: Field, wanted: Float64Array, found: Float64Array, isLeft: Uint8Array): void {
    const { nodes, patches, parts } = this.#movable, { weights } = this.#operators, kept = this.#kept;
    // The flattening needs the interpolant, so it is found first and added last.
    const flattening: [at: number, change: number][] = [];
    for (let e = 0; e < nodes.length; e++) {
      const lost = 1 - kept[patches[e]];
      for (let c = 0, at = nodes[e] * stride; c < width && lost > 0; c++, at++) {
        flattening.push([at, lost * parts[e] / weights[nodes[e]] * (found[patches[e] * width + c] - data[at])]);
      }
    }
    for (let e = 0; e < nodes.length; e++) {
      const from = patches[e] * width,
        to = nodes[e] * stride,
        share = isLeft[patches[e]] ? 0 : parts[e] / weights[nodes[e]];
      for (let c = 0; c < width; c++) data[to + c] += share * (wanted[from + c] - found[from + c]);
    }
    for (const [at, change] of flattening) data[at] += change;
  }

  /** How many patches have been flattened to keep within their bounds. */
  get flattened(): number {
    return this.#kept.reduce((count, theta) => count + Number(theta < 1), 0);
  }
}
