// Small builders for WebAssembly text, so that the kernels read as formulas.

export const get = (name: string): string => `(local.get $${name})`;
export const set = (name: string, value: string): string => `(local.set $${name} ${value})`;
export const int = (value: number): string => `(i32.const ${value})`;
export const plus = (a: string, b: string): string => `(i32.add ${a} ${b})`;
export const times = (a: string, factor: number): string => `(i32.mul ${a} ${int(factor)})`;
export const loadInt = (address: string, offset = 0): string => `(i32.load offset=${offset} ${address})`;
export const advance = (name: string, bytes: number): string => set(name, plus(get(name), int(bytes)));

export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
/** The text for 0 to `count - 1`, one after another: a loop unrolled. */
export const unroll = (count: number, text: (i: number) => string): string => range(count).map(text).join(" ");
export const numbered = (name: string, count: number): string[] => range(count).map((i) => name + i);

export const params = (type: string, names: string[]): string => names.map((n) => `(param $${n} ${type})`).join(" ");
export const locals = (type: string, names: string[]): string => names.map((n) => `(local $${n} ${type})`).join(" ");

/** `while (a < b) body`, on addresses or counts. */
export function whileBelow(a: string, b: string, body: string): string {
  const test = `(i32.lt_u ${a} ${b})`;
  return `(if ${test} (then (loop ${body} (br_if 0 ${test}))))`;
}

/** Arithmetic on the registers that hold one node's numbers. */
export interface Lanes {
  readonly type: "f64" | "v128";
  /** The registers that a node needs. */
  readonly count: number;
  /** The bytes in each. */
  readonly bytes: number;
  readonly zero: string;
  load(address: string, register: number): string;
  store(address: string, register: number, value: string): string;
  /** One number from memory, in every lane. */
  loadSplat(address: string, offset?: number): string;
  splat(value: string): string;
  apply(operation: "add" | "sub" | "mul" | "div" | "abs" | "sqrt", ...operands: string[]): string;
  /** a * b + c */
  multiplyAdd(a: string, b: string, c: string): string;
  /** c - a * b */
  multiplySubtract(a: string, b: string, c: string): string;
}

const single: Lanes = {
  type: "f64",
  count: 1,
  bytes: 8,
  zero: "(f64.const 0)",
  load: (address, register) => `(f64.load offset=${8 * register} ${address})`,
  store: (address, register, value) => `(f64.store offset=${8 * register} ${address} ${value})`,
  loadSplat: (address, offset = 0) => `(f64.load offset=${offset} ${address})`,
  splat: (value) => value,
  apply: (operation, ...operands) => `(f64.${operation} ${operands.join(" ")})`,
  multiplyAdd: (a, b, c) => `(f64.add (f64.mul ${a} ${b}) ${c})`,
  multiplySubtract: (a, b, c) => `(f64.sub ${c} (f64.mul ${a} ${b}))`,
};

/** The lanes for `width` numbers: one plain number, or pairs. */
export function lanesFor(width: number): Lanes {
  if (width === 1) return single;
  return {
    type: "v128",
    count: Math.ceil(width / 2),
    bytes: 16,
    zero: "(v128.const f64x2 0 0)",
    load: (address, register) => `(v128.load offset=${16 * register} ${address})`,
    store: (address, register, value) => `(v128.store offset=${16 * register} ${address} ${value})`,
    loadSplat: (address, offset = 0) => `(v128.load64_splat offset=${offset} ${address})`,
    splat: (value) => `(f64x2.splat ${value})`,
    apply: (operation, ...operands) => `(f64x2.${operation} ${operands.join(" ")})`,
    multiplyAdd: (a, b, c) => `(f64x2.relaxed_madd ${a} ${b} ${c})`,
    multiplySubtract: (a, b, c) => `(f64x2.relaxed_nmadd ${a} ${b} ${c})`,
  };
}
