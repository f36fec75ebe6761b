// The variables of a compiled loop, as WebAssembly locals.
import { converted, type NumberType, type Scalar } from "./arithmetic.ts";
import type { ArrayValue, Value, ValueType } from "./arrays.ts";

/** A variable and its value. An array has two locals: this one for its address, and the next for its length. */
export interface Variable {
  readonly local: number;
  readonly value: Value;
}

export const getLocal = (local: number): string => `(local.get ${local})`;
export const setLocal = (local: number, text: string): string => `(local.set ${local} ${text})`;

/**
 * The locals of one translation. A variable starts with the type of its first value. If it is later given a fraction, it
 * joins `fractional`, and the translation must be made again.
 */
export class Locals {
  readonly types: NumberType[] = [];

  constructor(readonly fractional: Set<number>) {}

  add(type: NumberType): number {
    return this.types.push(this.fractional.has(this.types.length) ? "f64" : type) - 1;
  }

  variable(type: ValueType, parameter?: number): Variable {
    if (type === "i32" || type === "f64") {
      const local = this.add(type);
      return { local, value: { type: this.types[local], text: getLocal(local) } };
    }
    const local = this.add("i32");
    return { local, value: { type, address: getLocal(local), length: getLocal(this.add("i32")), parameter } };
  }

  /** The text that sets a variable. */
  assign({ local, value: { type } }: Variable, value: Value): string {
    if (type !== "i32" && type !== "f64") {
      if (value.type !== type) throw new Error(`a ${type} is given another kind of value`);
      return setLocal(local, value.address) + setLocal(local + 1, value.length);
    }
    if (asScalar(value).type !== type && type === "i32") this.fractional.add(local);
    return setLocal(local, converted(value as Scalar, type));
  }
}

/** The names of one block. A constant needs no local. */
export class Scope {
  readonly names = new Map<string, Variable | { local?: undefined; value: Scalar }>();

  constructor(readonly outer?: Scope) {}

  find(name: string): Variable | { local?: undefined; value: Scalar } {
    const found = this.names.get(name) ?? this.outer?.find(name);
    if (!found) throw new Error(`"${name}" is not among its outer names`);
    return found;
  }
}

export function asScalar(value: Value): Scalar {
  if ("address" in value) throw new Error("an array stands where a number must");
  return value;
}

export function asArray(value: Value): ArrayValue {
  if (!("address" in value)) throw new Error("a number stands where an array must");
  return value;
}
