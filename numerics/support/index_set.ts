/** A set of nodes, edges or cells, in the order in which they came. Its cost follows its size, not the mesh's. */
export class IndexSet {
  /** The members are the first `size` of these. */
  readonly members: Int32Array;
  /** How many there are. */
  size = 0;
  /** One more than each member's position, and zero for the others. */
  readonly #places: Int32Array;

  /** An empty set for the numbers below `capacity`. */
  constructor(capacity: number) {
    this.members = new Int32Array(capacity);
    this.#places = new Int32Array(capacity);
  }

  /** Whether it is a member. */
  has(index: number): boolean {
    return this.#places[index] > 0;
  }

  /** Where a member is among the `members`. */
  positionOf(index: number): number {
    return this.#places[index] - 1;
  }

  /** Returns whether it is new. */
  add(index: number): boolean {
    if (this.#places[index] > 0) return false;
    this.members[this.size++] = index;
    this.#places[index] = this.size;
    return true;
  }

  /** The members, until the set changes. */
  list(): Int32Array {
    return this.members.subarray(0, this.size);
  }

  /** Adds the members of another set. */
  addAll({ members, size }: IndexSet): void {
    for (let k = 0; k < size; k++) this.add(members[k]);
  }

  /** Becomes empty. */
  clear(): void {
    for (let k = 0; k < this.size; k++) this.#places[this.members[k]] = 0;
    this.size = 0;
  }
}
