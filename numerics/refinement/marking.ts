// From the levels that are wanted in the leaves of one hierarchy to the tags of the next.
import { buildHierarchy, type Hierarchy, type Layer, type Tagger, type Tier } from "./hierarchy.ts";

/** For each tier, the highest level that is wanted within each cell. A cell is cut if that is above its own. */
export type Wishes = readonly Float32Array[];

/** Wishes, and how far round them the mesh is to be as fine, in layers of base cells. */
export interface Demand {
  readonly wishes: Wishes;
  readonly reach: number;
}

/** From the level that is wanted in each leaf. */
export function wishesOf({ tiers, dimension }: Hierarchy, ofLeaves: Float64Array): Wishes {
  const wishes = tiers.map(({ cuts }) => new Float32Array(cuts.length));
  for (const { level, firstChild, firstLeaf, leafCount } of tiers.toReversed()) {
    const own = wishes[level], finer = wishes[level + 1];
    for (let cell = 0; cell < own.length; cell++) {
      const isCut = firstChild[cell] >= 0, parts = isCut ? finer : ofLeaves;
      const first = isCut ? firstChild[cell] : firstLeaf[cell],
        end = first + (isCut ? 1 << dimension : leafCount[cell]);
      let highest = parts[first];
      for (let k = first + 1; k < end; k++) if (parts[k] > highest) highest = parts[k];
      own[cell] = highest;
    }
  }
  return wishes;
}

/** The level of the finest cells that some wishes, less `relief` levels, ask for. */
export function topLevel([ofBase]: Wishes, finest: number, relief: number): number {
  let highest = 0;
  for (let cell = 0; cell < ofBase.length; cell++) if (ofBase[cell] > highest) highest = ofBase[cell];
  return Math.max(0, Math.min(finest, Math.ceil(highest - relief)));
}

/** A set of a layer's vertices, which starts with those of some cells and grows by a ring of cells at a time. */
class Spread {
  readonly members: Uint8Array;
  size = 0;
  readonly #joined: Int32Array;
  readonly #corners: number;
  /** The cells that are not yet wholly inside, by the place of their first vertex. */
  #outside: Int32Array;

  constructor({ joined, vertexCount }: Layer, wishes: Float32Array, above: number) {
    const corners = this.#corners = joined.length / wishes.length, outside = new Int32Array(wishes.length);
    this.members = new Uint8Array(vertexCount);
    this.#joined = joined;
    let count = 0;
    for (let cell = 0; cell < wishes.length; cell++) {
      if (wishes[cell] > above) this.#take(cell * corners);
      else outside[count++] = cell * corners;
    }
    this.#outside = outside.subarray(0, count);
  }

  #take(at: number): void {
    for (let k = 0; k < this.#corners; k++) {
      this.size += 1 - this.members[this.#joined[at + k]];
      this.members[this.#joined[at + k]] = 1;
    }
  }

  /** Returns whether it has grown. */
  grow(): boolean {
    const { members } = this, joined = this.#joined, corners = this.#corners, outside = this.#outside;
    const touching: number[] = [], before = this.size;
    let count = 0;
    for (let n = 0; n < outside.length && before > 0; n++) {
      const at = outside[n];
      let touches = 0;
      for (let k = 0; k < corners; k++) touches |= members[joined[at + k]];
      if (touches) touching.push(at);
      else outside[count++] = at;
    }
    this.#outside = outside.subarray(0, count);
    for (const at of touching) this.#take(at);
    return this.size > before;
  }
}

/** For each level below the `finest`, the rings of its cells that cover a reach and leave room for the finer levels. */
function ringsFor(reach: number, finest: number, spare: number): number[] {
  const rings: number[] = [];
  for (let level = finest - 1; level >= 0; level--) {
    rings[level] = level === finest - 1
      ? Math.round(reach * 2 ** level)
      : Math.ceil((rings[level + 1] + 1) / 2) + spare;
  }
  return rings;
}

function overlap(one: Uint8Array, other: Uint8Array): boolean {
  for (let k = 0; k < one.length; k++) if (one[k] & other[k]) return true;
  return false;
}

/** Passes a value from each cell of a tier to its children: the old child's where there is one, and else its own. */
function inherit<Values extends Int32Array | Float32Array>(
  { firstChild }: Tier,
  oldFirstChild: Int32Array,
  children: number,
  values: Values,
  valueOf: (cell: number, oldChild: number) => number,
): Values {
  for (let cell = 0; cell < firstChild.length; cell++) {
    const first = firstChild[cell], old = oldFirstChild[cell];
    for (let k = 0; k < children && first >= 0; k++) values[first + k] = valueOf(cell, old < 0 ? -1 : old + k);
  }
  return values;
}

/** `rings` has those of each demand. `onCramped` hears of a wish that lies too near the coarser cells. */
function taggerFor(
  old: Hierarchy,
  demands: readonly Demand[],
  rings: readonly number[][],
  relief: number,
  onCramped: () => void,
): Tagger {
  const children = 1 << old.dimension;
  /** For the cells of the level at hand: their wishes, and where the old hierarchy has their children. */
  let wishes = demands.map(({ wishes }) => wishes[0]), oldFirstChild = old.tiers[0].firstChild;
  return (layer, coarser) => {
    const { level } = layer, count = layer.cells.length / (old.dimension + 1), tags = new Uint8Array(layer.vertexCount);
    if (rings.every(({ length }) => level >= length)) return tags;
    if (coarser) {
      wishes = wishes.map((inherited, n) => {
        const known = demands[n].wishes[level], values = new Float32Array(count);
        return inherit(
          coarser,
          oldFirstChild,
          children,
          values,
          (cell, twin) => twin < 0 ? inherited[cell] : known[twin],
        );
      });
      const known = old.tiers[level]?.firstChild, values = new Int32Array(count);
      oldFirstChild = inherit(coarser, oldFirstChild, children, values, (_, twin) => twin < 0 ? -1 : known[twin]);
    }
    wishes.forEach((wanted, n) => {
      if (level >= rings[n].length) return;
      const spread = new Spread(layer, wanted, level + relief);
      if (overlap(spread.members, layer.isClosed)) onCramped();
      for (let ring = 0; ring < rings[n][level] && spread.grow(); ring++);
      for (let vertex = 0; vertex < tags.length; vertex++) tags[vertex] |= spread.members[vertex];
    });
    return tags;
  };
}

/**
 * The hierarchy that some demands on an `old` one ask for, less `relief` levels, up to the `finest` level. There is none
 * if a level would have more than `mostCells`.
 */
export function refinedFor(
  old: Hierarchy,
  demands: readonly Demand[],
  finest: number,
  { relief = 0, mostCells = Infinity } = {},
): Hierarchy | undefined {
  // A ring of cells mostly holds two of the next level's, but along a median it holds one.
  for (let spare = 0;; spare++) {
    const rings = demands.map(({ reach, wishes }) => ringsFor(reach, topLevel(wishes, finest, relief), spare));
    let isCramped = false;
    const hierarchy = buildHierarchy(
      old.base,
      taggerFor(old, demands, rings, relief, () => isCramped = true),
      mostCells,
    );
    if (!isCramped || !hierarchy) return hierarchy;
  }
}

/** A hierarchy's leaves over those that one more layer of base cells round each level would add. */
export function depthOf({ dimension: d, tiers, leafCount }: Hierarchy): number {
  let growth = 0;
  for (const { level, joined, tags, firstChild } of tiers.slice(0, -1)) {
    let touching = 0;
    for (let cell = 0; cell < firstChild.length; cell++) {
      let touches = 0;
      for (let k = 0; k <= d && firstChild[cell] < 0; k++) touches |= tags[joined[cell * (d + 1) + k]];
      touching += touches;
    }
    growth += touching * (2 ** d - 1) * 2 ** level;
  }
  // Without a rim, a mesh is as deep as it is wide.
  return Math.min(leafCount / growth, tiers[0].cuts.length ** (1 / d));
}

/**
 * How far the wishes above `relief` may move, in layers of base cells, before the hierarchy is too coarse for them: zero
 * if it is so now. A `pardoned` share of them may be left out. It looks no farther than their reach.
 */
export function marginOf(
  { tiers }: Hierarchy,
  { wishes, reach }: Demand,
  finest: number,
  relief: number,
  pardoned = 0,
): number {
  let margin = reach;
  for (const tier of tiers.slice(0, finest).toReversed()) {
    const { level, tags } = tier, spread = new Spread(tier, wishes[level], level + relief), { members } = spread;
    const isCovered = (): boolean => {
      let uncovered = 0;
      for (let vertex = 0; vertex < tags.length; vertex++) uncovered += members[vertex] & ~tags[vertex];
      return uncovered <= pardoned * spread.size;
    };
    if (!isCovered()) return 0;
    // A feature is on average half way through the last cell that it marks.
    for (let room = 0.5; room < margin * 2 ** level && spread.grow(); room++) {
      if (!isCovered()) margin = room / 2 ** level;
    }
  }
  return margin;
}
