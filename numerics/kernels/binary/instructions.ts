// The instructions that kernels may use. To add one, put it in a table: a test checks each against wabt.
import { unsigned } from "./encoding.ts";

/** Each key is the opcode of the first name in its row, and the others count on. A bare name repeats the last type. */
type Table = Readonly<Record<number, string>>;

const PLAIN: Table = {
  0x00: "unreachable nop",
  0x0c: "br br_if",
  0x0f: "return",
  0x1a: "drop select",
  0x20: "local.get set tee",
  0x28: "i32.load i64.load f32.load f64.load i32.load8_s load8_u load16_s load16_u",
  0x36: "i32.store i64.store f32.store f64.store i32.store8 store16",
  0x41: "i32.const i64.const f32.const f64.const",
  0x45: "i32.eqz eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u",
  0x50: "i64.eqz eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u",
  0x5b: "f32.eq ne lt gt le ge f64.eq ne lt gt le ge",
  0x67: "i32.clz ctz popcnt add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u rotl rotr",
  0x79: "i64.clz ctz popcnt add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u rotl rotr",
  0x8b: "f32.abs neg ceil floor trunc nearest sqrt add sub mul div min max copysign",
  0x99: "f64.abs neg ceil floor trunc nearest sqrt add sub mul div min max copysign",
  0xa7: "i32.wrap_i64 trunc_f32_s trunc_f32_u trunc_f64_s trunc_f64_u i64.extend_i32_s extend_i32_u",
  0xb2: "f32.convert_i32_s convert_i32_u convert_i64_s convert_i64_u demote_f64",
  0xb7: "f64.convert_i32_s convert_i32_u convert_i64_s convert_i64_u promote_f32",
  0xbc: "i32.reinterpret_f32 i64.reinterpret_f64 f32.reinterpret_i32 f64.reinterpret_i64",
};

const EXTENDED: Table = {
  0x00: "i32.trunc_sat_f32_s trunc_sat_f32_u trunc_sat_f64_s trunc_sat_f64_u",
  0x0a: "memory.copy fill",
};

const VECTOR: Table = {
  0x00: "v128.load load8x8_s load8x8_u load16x4_s load16x4_u load32x2_s load32x2_u",
  0x07: "v128.load8_splat load16_splat load32_splat load64_splat store const i8x16.shuffle swizzle",
  0x11: "i32x4.splat i64x2.splat f32x4.splat f64x2.splat",
  0x1b: "i32x4.extract_lane replace_lane i64x2.extract_lane replace_lane",
  0x1f: "f32x4.extract_lane replace_lane f64x2.extract_lane replace_lane",
  0x37: "i32x4.eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u f32x4.eq ne lt gt le ge f64x2.eq ne lt gt le ge",
  0x4d: "v128.not and andnot or xor bitselect any_true",
  0x54: "v128.load8_lane load16_lane load32_lane load64_lane store8_lane store16_lane store32_lane store64_lane",
  0x5c: "v128.load32_zero load64_zero f32x4.demote_f64x2_zero f64x2.promote_low_f32x4",
  0x63: "i8x16.all_true bitmask",
  0x67: "f32x4.ceil floor trunc nearest",
  0x74: "f64x2.ceil floor",
  0x7a: "f64x2.trunc",
  0x94: "f64x2.nearest",
  0xa0: "i32x4.abs neg",
  0xa3: "i32x4.all_true bitmask",
  0xab: "i32x4.shl shr_s shr_u add",
  0xb1: "i32x4.sub",
  0xb5: "i32x4.mul min_s min_u max_s max_u",
  0xc0: "i64x2.abs neg",
  0xc3: "i64x2.all_true bitmask",
  0xc7: "i64x2.extend_low_i32x4_s extend_high_i32x4_s extend_low_i32x4_u extend_high_i32x4_u shl shr_s shr_u add",
  0xd1: "i64x2.sub",
  0xd5: "i64x2.mul eq ne lt_s gt_s le_s ge_s",
  0xe0: "f32x4.abs neg",
  0xe3: "f32x4.sqrt add sub mul div min max pmin pmax f64x2.abs neg",
  0xef: "f64x2.sqrt add sub mul div min max pmin pmax",
  0xf8: "i32x4.trunc_sat_f32x4_s trunc_sat_f32x4_u f32x4.convert_i32x4_s convert_i32x4_u",
  0xfc: "i32x4.trunc_sat_f64x2_s_zero trunc_sat_f64x2_u_zero f64x2.convert_low_i32x4_s convert_low_i32x4_u",
  0x105: "f32x4.relaxed_madd relaxed_nmadd f64x2.relaxed_madd relaxed_nmadd",
  0x10b: "i32x4.relaxed_laneselect i64x2.relaxed_laneselect",
  0x10d: "f32x4.relaxed_min relaxed_max f64x2.relaxed_min relaxed_max",
};

function opcodesOf(table: Table, prefix: readonly number[]): [string, number[]][] {
  return Object.entries(table).flatMap(([first, row]) => {
    let type = "";
    return row.split(" ").map((word, k): [string, number[]] => {
      const dot = word.indexOf("."), code = Number(first) + k;
      if (dot > 0) type = word.slice(0, dot + 1);
      return [type + word.slice(dot + 1), prefix.length > 0 ? prefix.concat(unsigned(code)) : [code]];
    });
  });
}

/** The bytes that start each instruction, but for those that open a block. */
export const OPCODES: ReadonlyMap<string, readonly number[]> = new Map(
  opcodesOf(PLAIN, []).concat(opcodesOf(EXTENDED, [0xfc]), opcodesOf(VECTOR, [0xfd])),
);
