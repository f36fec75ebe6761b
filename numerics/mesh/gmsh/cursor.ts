import { InputError } from "../../support/errors.ts";
import { excerpt } from "../../support/text.ts";

const SPACE = 0x20, LINE_FEED = 0x0a, CARRIAGE_RETURN = 0x0d, DOLLAR = 0x24, ZERO = 0x30;
const MAX_WORD_LENGTH = 200;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Reads the words and numbers of a Gmsh file, whose sections hold text or binary data. */
export class Cursor {
  /** Whether numbers are read as binary data. */
  binary = false;
  /** The byte order of binary data. */
  littleEndian = true;
  /** The width of a binary count or node tag. */
  sizeBytes = 8;
  /** The section being read, for messages. */
  section = "$MeshFormat";
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  #at = 0;
  #metBinary = false;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  /** Stops with the place of the damage, or with "cut short" if it is at the very end of the file. */
  fail(problem: string): never {
    if (this.#at >= this.#bytes.length) this.#failTruncated();
    const breaks = this.#bytes.subarray(0, this.#at).reduce((sum, byte) => sum + (byte === LINE_FEED ? 1 : 0), 0);
    const place = this.#metBinary ? `byte ${this.#at}` : `line ${breaks + 1}`;
    throw new InputError(`the file is damaged at ${place}, in ${this.section}: ${problem}. Export it from Gmsh again.`);
  }

  #failTruncated(): never {
    throw new InputError(
      `the file is truncated: it ends inside ${this.section}. Copy it or export it from Gmsh again.`,
    );
  }

  /** Skips white space, and tells whether anything is left. */
  hasMore(): boolean {
    while (this.#bytes[this.#at] <= SPACE) this.#at++;
    return this.#at < this.#bytes.length;
  }

  /** The next run of visible characters. */
  word(): string {
    if (!this.hasMore()) this.#failTruncated();
    let word = "";
    while (this.#bytes[this.#at] > SPACE && word.length < MAX_WORD_LENGTH) {
      word += String.fromCharCode(this.#bytes[this.#at++]);
    }
    return word;
  }

  /** Consumes the next word if it is `word`. */
  accept(word: string): boolean {
    const start = this.#at;
    if (this.word() === word) return true;
    this.#at = start;
    return false;
  }

  /** The bytes up to the end of the line, which is consumed. */
  restOfLine(): Uint8Array {
    const bytes = this.#bytes, start = this.#at;
    while (this.#at < bytes.length && bytes[this.#at] !== LINE_FEED && bytes[this.#at] !== CARRIAGE_RETURN) this.#at++;
    const line = bytes.subarray(start, this.#at);
    if (bytes[this.#at] === CARRIAGE_RETURN) this.#at++;
    if (bytes[this.#at] === LINE_FEED) this.#at++;
    return line;
  }

  /** Switches to binary data, which starts on the next line. */
  startBinary(): void {
    this.restOfLine();
    this.binary = this.#metBinary = true;
  }

  /** Consumes the line that closes the current section. */
  endSection(): void {
    this.binary = false;
    const word = this.word(), end = this.#endWord();
    if (word !== end) this.fail(`expected ${end} but found ${excerpt(word)}`);
  }

  /** Passes over the rest of the current section, whatever it holds. */
  skipSection(): void {
    const end = this.#endWord();
    while (true) {
      this.#at = this.#bytes.indexOf(DOLLAR, this.#at);
      if (this.#at < 0) this.#failTruncated();
      if (this.accept(end)) return;
      this.#at++;
    }
  }

  #endWord(): string {
    return `$End${this.section.slice(1)}`;
  }

  #take(count: number): number {
    if (this.#at + count > this.#bytes.length) this.#failTruncated();
    return (this.#at += count) - count;
  }

  /** A signed whole number: four bytes in binary. */
  integer(): number {
    if (this.binary) return this.#view.getInt32(this.#take(4), this.littleEndian);
    // Most of a file is plain digits, which need no string.
    this.hasMore();
    const bytes = this.#bytes, start = this.#at;
    let end = start, value = 0;
    while (bytes[end] >= ZERO && bytes[end] <= ZERO + 9) value = 10 * value + bytes[end++] - ZERO;
    if (end > start && end - start <= 15 && bytes[end] <= SPACE) return this.#at = end, value;
    const word = this.word();
    return /^[+-]?\d{1,15}$/.test(word)
      ? Number(word)
      : this.fail(`expected a whole number but found ${excerpt(word)}`);
  }

  /** A count or a node tag. Callers never allocate by a count, so a damaged one costs no memory. */
  size(): number {
    const isWide = this.binary && this.sizeBytes === 8;
    const value = isWide ? Number(this.#view.getBigUint64(this.#take(8), this.littleEndian)) : this.integer();
    return value >= 0 && Number.isSafeInteger(value) ? value : this.fail(`${value} cannot be a count or a tag`);
  }

  /** A finite floating-point number. */
  real(): number {
    const word = this.binary ? undefined : this.word();
    if (word !== undefined && !DECIMAL.test(word)) this.fail(`expected a number but found ${excerpt(word)}`);
    const value = word === undefined ? this.#view.getFloat64(this.#take(8), this.littleEndian) : Number(word);
    return Number.isFinite(value) ? value : this.fail(`${word ?? value} is not a finite number`);
  }

  /** Passes over floating-point numbers that are not needed, and so need not be finite. */
  skipReals(count: number): void {
    if (this.binary) this.#take(8 * count);
    else for (let index = 0; index < count; index++) this.word();
  }

  /** A list of `count` items. */
  list<Item>(count: number, read: () => Item): Item[] {
    const items: Item[] = [];
    while (items.length < count) items.push(read());
    return items;
  }
}
