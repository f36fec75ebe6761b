// Arithmetic on the values of formulas. Lists combine item by item, and what is constant is worked out at once.

/** A constant, or the text of an expression for two nodes. */
export type Scalar = number | string;
export type Value = Scalar | readonly Value[];

/** What each instruction does to constants. */
const INSTRUCTIONS = {
  lt: (a, b) => Number(a < b),
  gt: (a, b) => Number(a > b),
  le: (a, b) => Number(a <= b),
  ge: (a, b) => Number(a >= b),
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  // Like the processor's own, these give their first argument if either is not a number.
  pmin: (a, b) => b < a ? b : a,
  pmax: (a, b) => a < b ? b : a,
  neg: (a) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
} satisfies Record<string, (a: number, b: number) => number>;
export type Instruction = keyof typeof INSTRUCTIONS;

export const isList = (value: unknown): value is readonly Value[] => Array.isArray(value);
const isComparison = (value: Scalar): boolean => /^\(f64x2\.[lg][te] /.test(String(value));

/** The text of a number at two nodes. */
export function textOf(value: Scalar): string {
  if (isComparison(value)) throw new Error('a comparison must be followed by "?"');
  if (typeof value === "string") return value;
  const text = String(value).replace("Infinity", "inf").replace("NaN", "nan");
  return `(v128.const f64x2 ${text} ${text})`;
}

/** Applies `act` to matching items. A scalar goes with every item of a list. */
export function itemwise(operands: readonly Value[], act: (...scalars: Scalar[]) => Value): Value {
  const [first, ...others] = operands.filter(isList);
  if (!first) return act(...operands as Scalar[]);
  const odd = others.find(({ length }) => length !== first.length);
  if (odd) throw new Error(`a list of ${first.length} items meets one of ${odd.length}`);
  return first.map((_, k) => itemwise(operands.map((operand) => isList(operand) ? operand[k] : operand), act));
}

export function apply(instruction: Instruction, ...operands: Value[]): Value {
  return itemwise(operands, (...scalars) => {
    const [a, b] = scalars;
    if (scalars.every((scalar) => typeof scalar === "number")) return INSTRUCTIONS[instruction](+a, +b);
    if (instruction === "mul" && (a === 1 || b === 1)) return a === 1 ? b : a;
    if (instruction === "mul" && a === -1) return apply("neg", b);
    return `(f64x2.${instruction} ${scalars.map(textOf).join(" ")})`;
  });
}

/** test ? yes : no */
export function choose(...operands: [test: Value, yes: Value, no: Value]): Value {
  return itemwise(operands, (test, yes, no) => {
    if (typeof test === "number") return test ? yes : no;
    if (!isComparison(test)) throw new Error('"?" must follow a comparison or a constant');
    return `(v128.bitselect ${textOf(yes)} ${textOf(no)} ${test})`;
  });
}

export function power(...operands: [base: Value, exponent: Value]): Value {
  return itemwise(operands, (base, exponent) => {
    if (!Number.isInteger(exponent) || +exponent < 0) throw new Error("a power must be a constant whole number");
    return Array<Value>(+exponent).fill(base).reduce((product, factor) => apply("mul", product, factor), 1);
  });
}

/** Turns each innermost list into one number. */
export function fold(instruction: Instruction, empty: number, value: Value): Value {
  if (!isList(value)) return value;
  if (value.some(isList)) return value.map((item) => fold(instruction, empty, item));
  return value.length === 0 ? empty : value.reduce((a, b) => apply(instruction, a, b));
}
