/** Numbers unordered tuples of up to three vertices, in the order first seen. Missing places hold -1. */
export class TupleTable {
  size = 0;
  readonly #slots: Int32Array;
  readonly #tuples: Int32Array;

  constructor(capacity: number) {
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * capacity + 2))).fill(-1);
    this.#tuples = new Int32Array(3 * capacity);
  }

  /** The tuple's number: a new one if it is absent and `insert` is set, else -1. */
  find(p: number, q: number, r: number, insert = false): number {
    const high = Math.max(p, q, r), low = Math.min(p, q, r), middle = p + q + r - high - low;
    const slots = this.#slots, tuples = this.#tuples, mask = slots.length - 1;
    const mixed = Math.imul(high, 0x9e3779b1) ^ Math.imul(middle, 0x85ebca6b) ^ Math.imul(low, 0xc2b2ae35);
    for (let slot = (mixed ^ mixed >>> 15) & mask;; slot = slot + 1 & mask) {
      const id = slots[slot];
      if (id < 0) {
        if (!insert) return -1;
        tuples[3 * this.size] = high;
        tuples[3 * this.size + 1] = middle;
        tuples[3 * this.size + 2] = low;
        return slots[slot] = this.size++;
      }
      if (tuples[3 * id] === high && tuples[3 * id + 1] === middle && tuples[3 * id + 2] === low) return id;
    }
  }

  /** Like `find`, for the vertices `source[at + corners[k]]`. */
  findCorners(source: ArrayLike<number>, at: number, corners: readonly number[], insert = false): number {
    const second = corners.length > 1 ? source[at + corners[1]] : -1;
    return this.find(source[at + corners[0]], second, corners.length > 2 ? source[at + corners[2]] : -1, insert);
  }
}
