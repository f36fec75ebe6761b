// JavaScript's operators as WebAssembly text. A number is an i32 for as long as it is made of whole numbers.
import { int } from "../wat.ts";

export type NumberType = "i32" | "f64";

export interface Scalar {
  readonly type: NumberType;
  readonly text: string;
  /** Its value, if that is known when compiling. */
  readonly constant?: number;
}

const typeOfNumber = (value: number): NumberType => Object.is(value, value | 0) ? "i32" : "f64";
const realText = (value: number): string =>
  `(f64.const ${Object.is(value, -0) ? "-0" : String(value).replace("Infinity", "inf")})`;

export const whole = (text: string): Scalar => ({ type: "i32", text });
const real = (text: string): Scalar => ({ type: "f64", text });

export function constant(value: number): Scalar {
  const type = typeOfNumber(value);
  return { type, text: type === "i32" ? int(value) : realText(value), constant: value };
}

/** The text of a number as one of a type. A fraction is cut off, as an Int32Array would. */
export function converted(value: Scalar, type: NumberType): string {
  if (value.type === type) return value.text;
  if (value.constant !== undefined) return type === "i32" ? int(value.constant | 0) : realText(value.constant);
  return `(${type === "i32" ? "i32.trunc_sat_f64_s" : "f64.convert_i32_s"} ${value.text})`;
}

/** The text of an index, a length or a condition. */
export function wholeText({ type, text }: Scalar): string {
  if (type !== "i32") throw new Error("an index, a length, a condition or a remainder may not be whole");
  return text;
}

export const commonType = (a: Scalar, b: Scalar): NumberType => a.type === b.type ? a.type : "f64";

const ARITHMETIC: Readonly<Record<string, string>> = { "+": "add", "-": "sub", "*": "mul" };
const EQUALITY: Readonly<Record<string, string>> = { "===": "eq", "!==": "ne" };
const ORDER: Readonly<Record<string, string>> = { "<": "lt", ">": "gt", "<=": "le", ">=": "ge" };
const BITWISE: Readonly<Record<string, string>> = {
  "|": "or",
  "&": "and",
  "^": "xor",
  "<<": "shl",
  ">>": "shr_s",
  "Math.imul": "mul",
};

/** Makes a local that only this operation uses. */
export type Spare = (type: NumberType) => string;

export function binary(operator: string, a: Scalar, b: Scalar, spare: Spare): Scalar {
  const type = commonType(a, b);
  const apply = (on: NumberType, name: string): string => `(${on}.${name} ${converted(a, on)} ${converted(b, on)})`;
  if (operator in ARITHMETIC) return { type, text: apply(type, ARITHMETIC[operator]) };
  if (operator in ORDER) return whole(apply(type, ORDER[operator] + (type === "i32" ? "_s" : "")));
  if (operator in EQUALITY) return whole(apply(type, EQUALITY[operator]));
  if (operator in BITWISE) return whole(apply("i32", BITWISE[operator]));
  if (operator === "/") return real(apply("f64", "div"));
  if (operator === "%") return whole(`(i32.rem_s ${wholeText(a)} ${wholeText(b)})`);
  if (operator === "**" && a.constant !== undefined && b.constant !== undefined) {
    return constant(a.constant ** b.constant);
  }
  if (operator === ">>>") {
    return (b.constant ?? 0) & 31 ? whole(apply("i32", "shr_u")) : real(`(f64.convert_i32_u ${apply("i32", "shr_u")})`);
  }
  if (operator !== "Math.min" && operator !== "Math.max") throw new Error(`it cannot use "${operator}" like that`);
  // Made even if unused, so that the locals keep their numbers when a type changes.
  const x = spare(type), y = spare(type), test = operator === "Math.min" ? "lt_s" : "gt_s";
  if (type === "f64") return real(apply("f64", operator.slice("Math.".length)));
  return whole(
    `(select (local.tee ${x} ${a.text}) (local.tee ${y} ${b.text}) (i32.${test} (local.get ${x}) (local.get ${y})))`,
  );
}

export function unary(operator: string, a: Scalar): Scalar {
  if (operator === "!") return whole(`(i32.eqz ${wholeText(a)})`);
  if (operator === "negate") {
    if (a.constant !== undefined) return constant(-a.constant);
    return a.type === "i32" ? whole(`(i32.sub ${int(0)} ${a.text})`) : real(`(f64.neg ${a.text})`);
  }
  if (!["Math.abs", "Math.sqrt", "Math.floor"].includes(operator)) throw new Error(`it cannot use "${operator}"`);
  return real(`(f64.${operator.slice("Math.".length)} ${converted(a, "f64")})`);
}
