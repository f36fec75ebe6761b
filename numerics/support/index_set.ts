/** A set of nodes, edges or cells, in the order in which they came. Its cost follows its size, not the mesh's. */
export class IndexSet {
  /** The members are the first `size` of these. */
  readonly members: Int32Array;
  /**
   * The size, then the members and a spare place. From the end backwards: one more than each index's position, or zero.
   * @internal
   */
  readonly data: Int32Array;

  /** An empty set for the numbers below `capacity`. `zeros` makes its storage. */
  constructor(capacity: number, zeros = (length: number): Int32Array => new Int32Array(length)) {
    this.data = zeros(2 * capacity + 2);
    this.members = this.data.subarray(1, 1 + capacity);
  }

  /** How many there are. */
  get size(): number {
    return this.data[0];
  }

  /** Whether it is a member. */
  has(index: number): boolean {
    return positionIn(this.data, index) >= 0;
  }

  /** Where a member is among the `members`. */
  positionOf(index: number): number {
    return positionIn(this.data, index);
  }

  /** Returns whether it is new. */
  add(index: number): boolean {
    return addTo(this.data, index) === 1;
  }

  /** The members, until the set changes. */
  list(): Int32Array {
    return this.members.subarray(0, this.size);
  }

  /** Adds the members of another set. */
  addAll({ members, size }: IndexSet): void {
    for (let k = 0, { data } = this; k < size; k++) addTo(data, members[k]);
  }

  /** Becomes empty. */
  clear(): void {
    empty(this.data);
  }
}

// These work on a set's `data`, so that compiled loops can use them. Member n is `set[1 + n]`, of `set[0]`.

/** Returns 1 if it is new, and else 0. It has no branch, which would be mispredicted half the time. */
export function addTo(set: Int32Array, index: number): number {
  const at = set.length - 1 - index, isNew = Number(set[at] === 0), size = set[0] + isNew;
  set[1 + set[0]] = index;
  set[0] = size;
  set[at] += isNew * size;
  return isNew;
}

/** -1 if it is no member. */
export function positionIn(set: Int32Array, index: number): number {
  return set[set.length - 1 - index] - 1;
}

export function empty(set: Int32Array): void {
  for (let n = 1; n <= set[0]; n++) set[set.length - 1 - set[n]] = 0;
  set[0] = 0;
}
