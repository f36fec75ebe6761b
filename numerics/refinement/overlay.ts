// How two hierarchies over one base mesh lie on each other.
import { simplexGeometry } from "../mesh/simplex.ts";
import { type Hierarchy, patternPoints } from "./hierarchy.ts";
import { PATTERNS } from "./patterns.ts";

/** The leaves of two hierarchies are either the same, or lie in a patch: a cell that both have, but cut differently. */
export class Overlay {
  /** For each leaf, its patch, or -1. */
  readonly oldPatches: Int32Array;
  readonly newPatches: Int32Array;
  /** For each new leaf outside the patches, the old one. */
  readonly twins: Int32Array;
  readonly #old: Hierarchy;
  /** Each patch's level, and its cell there in the old hierarchy. */
  readonly #levels: number[] = [];
  readonly #cells: number[] = [];
  readonly #gradients = new Float64Array(9);
  readonly #corners = new Int32Array(4);
  readonly #points = new Int32Array(10);
  readonly #trial = new Float64Array(4);

  constructor(old: Hierarchy, next: Hierarchy) {
    this.#old = old;
    this.oldPatches = new Int32Array(old.leafCount).fill(-1);
    this.newPatches = new Int32Array(next.leafCount).fill(-1);
    this.twins = new Int32Array(next.leafCount);
    for (let cell = 0; cell < old.tiers[0].cuts.length; cell++) this.#compare(next, 0, cell, cell);
  }

  get patchCount(): number {
    return this.#cells.length;
  }

  #compare(next: Hierarchy, level: number, oldCell: number, newCell: number): void {
    const before = this.#old.tiers[level], after = next.tiers[level];
    const from = before.firstLeaf[oldCell], to = after.firstLeaf[newCell];
    if (before.cuts[oldCell] !== after.cuts[newCell]) {
      const patch = this.#cells.push(oldCell) - 1;
      this.#levels.push(level);
      for (let k = 0; k < before.leafCount[oldCell]; k++) this.oldPatches[from + k] = patch;
      for (let k = 0; k < after.leafCount[newCell]; k++) this.newPatches[to + k] = patch;
    } else if (before.firstChild[oldCell] < 0) {
      for (let k = 0; k < before.leafCount[oldCell]; k++) this.twins[to + k] = from + k;
    } else {
      for (let k = 0; k < 1 << next.dimension; k++) {
        this.#compare(next, level + 1, before.firstChild[oldCell] + k, after.firstChild[newCell] + k);
      }
    }
  }

  /** The old leaf that holds a place in a patch. Sets `point` to the barycentric coordinates there. */
  locate(patch: number, place: Float64Array, point: Float64Array): number {
    const { tiers, dimension: d } = this.#old, corners = this.#corners, points = this.#points;
    let level = this.#levels[patch], cell = this.#cells[patch];
    for (; tiers[level].firstChild[cell] >= 0; level++) {
      const first = tiers[level].firstChild[cell], { cells } = tiers[level + 1];
      for (let child = first, best = -Infinity; child < first + (1 << d) && best < 0; child++) {
        const depth = this.#depthIn(cells, child * (d + 1), place);
        if (depth > best) best = depth, cell = child;
      }
    }
    const tier = tiers[level], pattern = PATTERNS[d].byTags[tier.cuts[cell]];
    patternPoints(tier, d, tier.cells, cell * (d + 1), tier.cuts[cell], points);
    let leaf = 0;
    for (let piece = 0, best = -Infinity; piece < tier.leafCount[cell] && best < 0; piece++) {
      for (let k = 0; k <= d; k++) corners[k] = points[pattern[piece * (d + 1) + k]];
      const depth = this.#depthIn(corners, 0, place);
      if (depth <= best) continue;
      best = depth, leaf = tier.firstLeaf[cell] + piece;
      for (let k = 0; k <= d; k++) point[k] = this.#trial[k];
    }
    return leaf;
  }

  /** The least barycentric coordinate of a place in a simplex. They are all left in `#trial`. */
  #depthIn(cells: Int32Array, at: number, place: Float64Array): number {
    const { dimension: d, vertices: x } = this.#old, gradients = this.#gradients, trial = this.#trial;
    simplexGeometry(d, x, cells, at, gradients, 0);
    let least = trial[0] = 1;
    for (let k = 0; k < d; k++) {
      let part = 0;
      for (let axis = 0; axis < d; axis++) part += gradients[k * d + axis] * (place[axis] - x[cells[at] * d + axis]);
      trial[0] -= trial[k + 1] = part;
      least = Math.min(least, part);
    }
    return Math.min(least, trial[0]);
  }
}
