/** A list that grows outside JavaScript's heap, which a large mesh would fill. */
export class NumberList {
  length = 0;
  #data = new Float64Array(4);

  push(value: number): void {
    if (this.length === this.#data.length) {
      this.#data = new Float64Array(this.#data.buffer.transferToFixedLength(16 * this.length));
    }
    this.#data[this.length++] = value;
  }

  at(index: number): number {
    return this.#data[index];
  }

  /** The entries, without a copy. They are valid until the next `push`. */
  get values(): Float64Array {
    return this.#data.subarray(0, this.length);
  }
}
