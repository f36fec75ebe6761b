import { messageOf } from "../../support/errors.ts";
import { unsigned, valueType } from "./encoding.ts";
import { encodeInstruction } from "./immediates.ts";
import { OPCODES } from "./instructions.ts";

const BLOCK = 0x02, LOOP = 0x03, IF = 0x04, ELSE = 0x05, END = 0x0b, NO_RESULT = 0x40;
const NOTHING: readonly number[] = [];

/** A function's types, as their codes, and its instructions. */
export interface EncodedFunction {
  readonly param: number[];
  readonly result: number[];
  readonly local: number[];
  readonly code: number[];
}

/** The text from one opening bracket to the next. */
interface Piece {
  readonly keyword: string;
  /** The words after the keyword. */
  readonly words: readonly string[];
  /** How many brackets it closes. */
  readonly closes: number;
  /** An instruction's bytes, unless they depend on the function. */
  readonly bytes: readonly number[] | undefined;
}

interface Block {
  readonly ending: readonly number[];
  readonly isIf: boolean;
  /** That of its result. */
  type: number;
}

const STRUCTURE = new Set(["param", "local", "result", "block", "loop", "if", "then", "else"]);
/** Kernels say the same few things again and again, so each is read once. */
const pieces = new Map<string, Piece>();

function readPiece(text: string): Piece {
  const parts = text.split(")"), words = parts[0].trim().split(/\s+/), keyword = words.shift()!;
  if (/\)\s*[^\s)]/.test(text)) throw new Error("every instruction needs its own brackets");
  const namesLocal = keyword.startsWith("local.") && words.length === 1 && words[0].startsWith("$");
  const bytes = STRUCTURE.has(keyword) || namesLocal && OPCODES.has(keyword)
    ? undefined
    : encodeInstruction(keyword, words);
  const piece = { keyword, words, closes: parts.length - 1, bytes };
  pieces.set(text, piece);
  return piece;
}

/** Reads folded text, in which each instruction encloses its operands, and so comes after them in the code. */
class Encoder implements EncodedFunction {
  readonly param: number[] = [];
  readonly result: number[] = [];
  readonly local: number[] = [];
  readonly code: number[] = [];
  /** For each open bracket, the bytes that closing it adds. */
  readonly open: (readonly number[])[] = [];
  readonly #localNumbers = new Map<string, number>();
  readonly #localAccesses = new Map<Piece, readonly number[]>();
  /** The latest block, loop or if at each depth. It is still open if its `ending` is. */
  readonly #blocks: (Block | undefined)[] = [];

  add(piece: Piece): void {
    const { open, code } = this;
    open.push(piece.bytes ?? this.#localAccesses.get(piece) ?? this.#begin(piece));
    for (let left = piece.closes; left > 0; left--) {
      const bytes = open.pop();
      if (!bytes) throw new Error("a bracket closes nothing");
      for (let k = 0; k < bytes.length; k++) code.push(bytes[k]);
    }
  }

  /** Does what a piece does as its bracket opens, and returns the bytes for when it closes. */
  #begin(piece: Piece): readonly number[] {
    const { keyword, words } = piece;
    if (!STRUCTURE.has(keyword)) return this.#accessLocal(piece);
    if (keyword === "param" || keyword === "local" || keyword === "result") this.#declare(keyword, words);
    else if (words.length > 0) throw new Error("labels are numbers, and have no names");
    else if (keyword === "then") this.code.push(IF, this.#innermostBlock().type);
    else if (keyword === "else") this.code.push(ELSE);
    else return this.#beginBlock(keyword);
    return NOTHING;
  }

  #accessLocal(piece: Piece): readonly number[] {
    const number = this.#localNumbers.get(piece.words[0]);
    if (number === undefined) throw new Error("there is no such local");
    const bytes = OPCODES.get(piece.keyword)!.concat(unsigned(number));
    this.#localAccesses.set(piece, bytes);
    return bytes;
  }

  #beginBlock(keyword: string): readonly number[] {
    // The condition comes first in the code, so an if starts at its then.
    const block = { ending: [END], isIf: keyword === "if", type: NO_RESULT };
    if (!block.isIf) this.code.push(keyword === "block" ? BLOCK : LOOP, NO_RESULT);
    this.#blocks[this.open.length] = block;
    return block.ending;
  }

  #innermostBlock(): Block {
    const block = this.#blocks[this.open.length - 1];
    if (!block || block.ending !== this.open.at(-1)) throw new Error("it is not directly inside a block, loop or if");
    return block;
  }

  #declare(kind: "param" | "local" | "result", words: readonly string[]): void {
    if (kind === "result" && this.open.length > 0) {
      const block = this.#innermostBlock();
      block.type = valueType(words.join(" "));
      if (!block.isIf) this.code[this.code.length - 1] = block.type;
      return;
    }
    if (kind === "param" && this.local.length > 0) throw new Error("parameters must come before the locals");
    const isNamed = words[0]?.startsWith("$");
    if (this.#localNumbers.has(words[0])) throw new Error("the name is taken");
    if (isNamed) this.#localNumbers.set(words[0], this.param.length + this.local.length);
    for (let k = isNamed ? 1 : 0; k < words.length; k++) this[kind].push(valueType(words[k]));
  }
}

/** Encodes a function, given as folded WebAssembly text without the enclosing `(func ...)`. Labels are numbers. */
export function encodeFunction(name: string, text: string): EncodedFunction {
  const encoder = new Encoder(), texts = text.split("(");
  if (texts[0].trim()) throw new Error(`The kernel ${name} does not start with a bracket.`);
  for (let k = 1; k < texts.length; k++) {
    try {
      encoder.add(pieces.get(texts[k]) ?? readPiece(texts[k]));
    } catch (error) {
      throw new Error(`In the kernel ${name}, at "(${texts[k].trim()}": ${messageOf(error)}.`);
    }
  }
  if (encoder.open.length > 0) throw new Error(`The kernel ${name} leaves a bracket open.`);
  encoder.code.push(END);
  return encoder;
}
