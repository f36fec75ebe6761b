// The words between an instruction's name and its operands.
import { signed, unsigned } from "./encoding.ts";
import { OPCODES } from "./instructions.ts";

const ACCESS = /^[ifv](\d+)\.(?:load|store)(\d*)(?:x(\d))?/;
const SHAPE = /^([if])(\d+)x(\d+)$/;

function expectCount(words: readonly string[], count: number): readonly string[] {
  if (words.length !== count) throw new Error(`${count} words must follow the name, not ${words.length}`);
  return words;
}

function whole(word: string, limit = 2 ** 32): number {
  const value = Number(word);
  if (!Number.isInteger(value) || value < 0 || value >= limit) throw new Error(`"${word}" is not an index or offset`);
  return value;
}

/** Text may give an integer with a sign or without, and the binary has it with one. */
function integer(word: string, bits: number): bigint {
  const value = word.startsWith("-") ? -BigInt(word.slice(1)) : BigInt(word), wrapped = BigInt.asIntN(bits, value);
  if (value !== wrapped && value !== BigInt.asUintN(bits, value)) throw new Error(`${word} needs over ${bits} bits`);
  return wrapped;
}

function integerBytes(word: string, bits: number): number[] {
  return [...new Uint8Array(BigInt64Array.of(integer(word, bits)).buffer, 0, bits / 8)];
}

function floatBytes(word: string, bits: number): number[] {
  const value = Number(word.replace("inf", "Infinity"));
  if (Number.isNaN(value) && word !== "nan") throw new Error(`"${word}" is not a number`);
  return [...new Uint8Array((bits === 32 ? Float32Array.of(value) : Float64Array.of(value)).buffer)];
}

function vectorBytes([shape, ...lanes]: readonly string[]): number[] {
  const [, kind, bits, count] = SHAPE.exec(shape) ?? [];
  if (Number(bits) * Number(count) !== 128) throw new Error(`"${shape}" is not a vector's shape`);
  return expectCount(lanes, Number(count)).flatMap((lane) => (kind === "f" ? floatBytes : integerBytes)(lane, +bits));
}

/** A load's or a store's alignment, which is its natural one, its offset, and any lane. */
function accessBytes(instruction: string, words: readonly string[]): number[] {
  const [, typeBits, partBits, parts = 1] = ACCESS.exec(instruction)!;
  const hasOffset = words[0]?.startsWith("offset="), offset = hasOffset ? whole(words[0].slice("offset=".length)) : 0;
  const alignment = Math.log2(Number(partBits || typeBits) * Number(parts) / 8);
  return [alignment].concat(unsigned(offset), laneBytes(instruction, hasOffset ? words.slice(1) : words));
}

function laneBytes(instruction: string, words: readonly string[]): number[] {
  const count = instruction === "i8x16.shuffle" ? 16 : instruction.endsWith("_lane") ? 1 : 0;
  return expectCount(words, count).map((word) => whole(word, 32));
}

function immediateBytes(instruction: string, words: readonly string[]): number[] {
  const only = (): string => expectCount(words, 1)[0];
  switch (instruction) {
    case "local.get":
    case "local.set":
    case "local.tee":
    case "br":
    case "br_if":
      return unsigned(whole(only()));
    case "i32.const":
    case "i64.const":
      return signed(integer(only(), Number(instruction.slice(1, 3))));
    case "f32.const":
    case "f64.const":
      return floatBytes(only(), Number(instruction.slice(1, 3)));
    case "v128.const":
      return vectorBytes(words);
    // The numbers of their memories.
    case "memory.fill":
      return [0];
    case "memory.copy":
      return [0, 0];
    default:
      return ACCESS.test(instruction) ? accessBytes(instruction, words) : laneBytes(instruction, words);
  }
}

/** The bytes of one instruction, from its name and the words after it. A local is given by its number. */
export function encodeInstruction(instruction: string, words: readonly string[]): number[] {
  const opcode = OPCODES.get(instruction);
  if (!opcode) throw new Error("there is no such instruction in the table");
  return opcode.concat(immediateBytes(instruction, words));
}
