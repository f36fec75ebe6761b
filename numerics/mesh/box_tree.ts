const BOXES_PER_LEAF = 4;

/** Finds the boxes that meet a given one, however unequal their sizes. A box is its low x, y, z, then its high ones. */
export class BoxTree {
  readonly #boxes: Float64Array;
  readonly #order: Int32Array;
  /** For each branch, in depth-first order: its box, its range in `#order`, and the branch after its last child. */
  readonly #hulls: Float64Array;
  readonly #first: Int32Array;
  readonly #end: Int32Array;
  readonly #next: Int32Array;
  #branches = 0;

  constructor(boxes: Float64Array) {
    const count = boxes.length / 6;
    this.#boxes = boxes;
    this.#order = new Int32Array(count).map((_, index) => index);
    this.#hulls = new Float64Array(12 * count);
    [this.#first, this.#end, this.#next] = [0, 1, 2].map(() => new Int32Array(2 * count));
    if (count > 0) this.#grow(0, count);
  }

  /** Writes the numbers of the boxes that meet `box` to `found`, and returns how many there are. */
  search(box: Float64Array, found: Int32Array): number {
    let count = 0;
    for (let branch = 0; branch < this.#branches;) {
      const next = this.#next[branch];
      if (!meets(box, this.#hulls, 6 * branch)) branch = next;
      else if (++branch === next) {
        for (let at = this.#first[branch - 1]; at < this.#end[branch - 1]; at++) {
          if (meets(box, this.#boxes, 6 * this.#order[at])) found[count++] = this.#order[at];
        }
      }
    }
    return count;
  }

  #grow(first: number, end: number): void {
    const branch = this.#branches++, hulls = this.#hulls, boxes = this.#boxes, order = this.#order;
    let widest = 0;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity, high = -Infinity;
      for (let at = first; at < end; at++) {
        low = Math.min(low, boxes[6 * order[at] + axis]);
        high = Math.max(high, boxes[6 * order[at] + axis + 3]);
      }
      hulls[6 * branch + axis] = low, hulls[6 * branch + axis + 3] = high;
      if (high - low > hulls[6 * branch + widest + 3] - hulls[6 * branch + widest]) widest = axis;
    }
    this.#first[branch] = first, this.#end[branch] = end;
    if (end - first > BOXES_PER_LEAF) {
      const middle = this.#split(first, end, widest, (hulls[6 * branch + widest] + hulls[6 * branch + widest + 3]) / 2);
      this.#grow(first, middle);
      this.#grow(middle, end);
    }
    this.#next[branch] = this.#branches;
  }

  /** Moves the boxes whose centres are below the cut to the front, and returns where the rest start. */
  #split(first: number, end: number, axis: number, cut: number): number {
    const boxes = this.#boxes, order = this.#order;
    let middle = first;
    for (let at = first; at < end; at++) {
      const box = order[at];
      if (boxes[6 * box + axis] + boxes[6 * box + axis + 3] < 2 * cut) order[at] = order[middle], order[middle++] = box;
    }
    return middle > first && middle < end ? middle : first + end >> 1;
  }
}

function meets(box: Float64Array, boxes: Float64Array, at: number): boolean {
  return box[0] <= boxes[at + 3] && box[3] >= boxes[at] && box[1] <= boxes[at + 4] && box[4] >= boxes[at + 1] &&
    box[2] <= boxes[at + 5] && box[5] >= boxes[at + 2];
}
