import { messageOf } from "../../support/errors.ts";
import { valueType } from "./encoding.ts";
import { encodeInstruction } from "./immediates.ts";

const BLOCK = 0x02, LOOP = 0x03, IF = 0x04, ELSE = 0x05, END = 0x0b, NO_RESULT = 0x40;

/** A function's types, as their codes, and its instructions. */
export interface EncodedFunction {
  readonly param: number[];
  readonly result: number[];
  readonly local: number[];
  readonly code: number[];
}

/** What a pair of brackets adds to the code, before and after what it encloses. */
interface Form {
  readonly before?: readonly number[];
  readonly after?: readonly number[];
  /** For a block, a loop or an if: the code of its result's type. */
  type?: number;
}

/** The instructions that name no local mean the same in every function. */
const commonInstructions = new Map<string, Form>();

/** Reads folded text, in which each instruction encloses its operands. */
class Encoder implements EncodedFunction {
  readonly param: number[] = [];
  readonly result: number[] = [];
  readonly local: number[] = [];
  readonly code: number[] = [];
  readonly #localNumbers = new Map<string, number>();
  /** Unrolled code says the same few things again and again. */
  readonly #instructions = new Map<string, Form>();
  readonly #open: Form[] = [];

  get isComplete(): boolean {
    return this.#open.length === 0;
  }

  /** Takes the text from one opening bracket to the next. */
  add(piece: string): void {
    const firstClose = piece.indexOf(")"), head = firstClose < 0 ? piece : piece.slice(0, firstClose);
    const form = commonInstructions.get(head) ?? this.#instructions.get(head) ?? this.#formOf(head);
    if (form.before) this.code.push(...form.before);
    this.#open.push(form);
    for (let k = head.length; k < piece.length; k++) {
      if (piece[k] === ")") this.#close();
      else if (piece[k] > " ") throw new Error("every instruction needs its own brackets");
    }
  }

  #close(): void {
    const form = this.#open.pop();
    if (!form) throw new Error("a bracket closes nothing");
    const { after } = form;
    for (let k = 0; after && k < after.length; k++) this.code.push(after[k]);
  }

  #formOf(head: string): Form {
    const structure = this.#structure(head.trim());
    if (structure) return structure;
    const words = head.trim().split(/\s+/), keyword = words[0];
    if (keyword === "param" || keyword === "local" || keyword === "result") {
      return this.#declare(keyword, words.slice(1));
    }
    const form = { after: encodeInstruction(words, this.#localNumbers) };
    (head.includes("$") ? this.#instructions : commonInstructions).set(head, form);
    return form;
  }

  #structure(keyword: string): Form | undefined {
    if (keyword === "block" || keyword === "loop") {
      return { before: [keyword === "block" ? BLOCK : LOOP, NO_RESULT], after: [END], type: NO_RESULT };
    }
    // The condition comes first in the binary, so an if starts at its then.
    if (keyword === "if") return { after: [END], type: NO_RESULT };
    if (keyword === "then") return { before: [IF, this.#innermostBlock().type!] };
    if (keyword === "else") return { before: [ELSE] };
  }

  #innermostBlock(): Form {
    const form = this.#open.at(-1);
    if (form?.type === undefined) throw new Error("it is not directly inside a block, a loop or an if");
    return form;
  }

  #declare(kind: "param" | "local" | "result", words: string[]): Form {
    if (kind === "result" && !this.isComplete) {
      const block = this.#innermostBlock();
      block.type = valueType(words.join(" "));
      if (block.before) this.code[this.code.length - 1] = block.type;
      return {};
    }
    if (kind === "param" && this.local.length > 0) throw new Error("parameters must come before the locals");
    if (words[0]?.startsWith("$")) {
      if (this.#localNumbers.has(words[0])) throw new Error("the name is taken");
      this.#localNumbers.set(words.shift()!, this.param.length + this.local.length);
    }
    this[kind].push(...words.map(valueType));
    return {};
  }
}

/** Encodes a function, given as folded WebAssembly text without the enclosing `(func ...)`. Labels are numbers. */
export function encodeFunction(name: string, text: string): EncodedFunction {
  const encoder = new Encoder(), pieces = text.split("(");
  if (pieces[0].trim()) throw new Error(`The kernel ${name} does not start with a bracket.`);
  for (let k = 1; k < pieces.length; k++) {
    try {
      encoder.add(pieces[k]);
    } catch (error) {
      throw new Error(`In the kernel ${name}, at "(${pieces[k].trim()}": ${messageOf(error)}.`);
    }
  }
  if (!encoder.isComplete) throw new Error(`The kernel ${name} leaves a bracket open.`);
  encoder.code.push(END);
  return encoder;
}
