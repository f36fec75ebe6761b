import { NumberList } from "./number_list.ts";

/** The position of each node in a file, by its tag. A `Map` would stop at 2^24 entries. */
export class NodeIndex {
  readonly #tags = new NumberList();
  /** A hash table of positions. It is empty for as long as the tags count up one by one. */
  #slots = new Int32Array(0);

  get size(): number {
    return this.#tags.length;
  }

  /** The position of the node with this tag, or -1. */
  positionOf(tag: number): number {
    if (this.#slots.length > 0) return this.#slots[this.#slotOf(tag)];
    const position = tag - this.#tags.at(0);
    return position >= 0 && position < this.size ? position : -1;
  }

  /** Gives a new tag the next position. */
  add(tag: number): void {
    const tags = this.#tags;
    tags.push(tag);
    if (this.#slots.length === 0 && tag === tags.at(0) + tags.length - 1) return;
    let first = tags.length - 1;
    if (1.5 * tags.length > this.#slots.length) {
      this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * tags.length))).fill(-1);
      first = 0;
    }
    for (let position = first; position < tags.length; position++) {
      this.#slots[this.#slotOf(tags.at(position))] = position;
    }
  }

  /** The slot that holds the tag, or the free one that would. */
  #slotOf(tag: number): number {
    const slots = this.#slots, mask = slots.length - 1, mixed = Math.imul(tag ^ tag / 2 ** 32, 0x9e3779b1);
    let slot = (mixed ^ mixed >>> 15) & mask;
    while (slots[slot] >= 0 && this.#tags.at(slots[slot]) !== tag) slot = slot + 1 & mask;
    return slot;
  }
}
