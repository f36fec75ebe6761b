/** `TupleTable.find` on the table's arrays, for compiled loops. `insert` is 0 or 1. */
export function findTuple(
  slots: Int32Array,
  tuples: Int32Array,
  count: Int32Array,
  p: number,
  q: number,
  r: number,
  insert: number,
): number {
  const high = Math.max(p, q, r), low = Math.min(p, q, r), middle = p ^ q ^ r ^ high ^ low, mask = slots.length - 1;
  const mixed = Math.imul(high, 0x9e3779b1) ^ Math.imul(middle, 0x85ebca6b) ^ Math.imul(low, 0xc2b2ae35);
  let slot = (mixed ^ mixed >>> 15) & mask;
  for (; slots[slot] > 0; slot = slot + 1 & mask) {
    const id = slots[slot] - 1;
    if (tuples[3 * id] === high && tuples[3 * id + 1] === middle && tuples[3 * id + 2] === low) return id;
  }
  if (!insert) return -1;
  const id = count[0]++;
  tuples[3 * id] = high;
  tuples[3 * id + 1] = middle;
  tuples[3 * id + 2] = low;
  slots[slot] = id + 1;
  return id;
}

/** Numbers unordered tuples of up to three vertices, in the order first seen. Missing places hold -1. */
export class TupleTable {
  /** One more than a tuple's number, or 0. */
  readonly slots: Int32Array;
  readonly tuples: Int32Array;
  readonly count = new Int32Array(1);

  constructor(capacity: number) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * capacity + 2)));
    this.tuples = new Int32Array(3 * capacity);
  }

  get size(): number {
    return this.count[0];
  }

  /** The tuple's number: a new one if it is absent and `insert` is set, else -1. */
  find(p: number, q: number, r: number, insert = false): number {
    return findTuple(this.slots, this.tuples, this.count, p, q, r, insert ? 1 : 0);
  }

  /** Like `find`, for the vertices `source[at + corners[k]]`. */
  findCorners(source: ArrayLike<number>, at: number, corners: readonly number[], insert = false): number {
    const second = corners.length > 1 ? source[at + corners[1]] : -1;
    return this.find(source[at + corners[0]], second, corners.length > 2 ? source[at + corners[2]] : -1, insert);
  }
}
