// Typed arrays as WebAssembly text.
import { int, plus } from "../wat.ts";
import { converted, type NumberType, type Scalar, wholeText } from "./arithmetic.ts";

/** The kinds of arrays that a compiled loop may use. */
export const ELEMENTS = {
  Uint8Array: { make: Uint8Array, type: "i32", shift: 0, load: "i32.load8_u", store: "i32.store8" },
  Int32Array: { make: Int32Array, type: "i32", shift: 2, load: "i32.load", store: "i32.store" },
  Float64Array: { make: Float64Array, type: "f64", shift: 3, load: "f64.load", store: "f64.store" },
} as const;

export type ElementName = keyof typeof ELEMENTS;
export type NumberArray = Uint8Array | Int32Array | Float64Array;

export interface ArrayValue {
  readonly type: ElementName;
  readonly address: string;
  readonly length: string;
  /** The number of the parameter that it is, or is a part of. */
  readonly parameter?: number;
}

export type Value = Scalar | ArrayValue;
export type ValueType = NumberType | ElementName;

export function elementNamed(name: string): ElementName {
  if (!Object.hasOwn(ELEMENTS, name)) throw new Error(`${name} is none of ${Object.keys(ELEMENTS).join(", ")}`);
  return name as ElementName;
}

export function addressIn({ type, address }: ArrayValue, index: Scalar): string {
  return plus(address, `(i32.shl ${wholeText(index)} ${int(ELEMENTS[type].shift)})`);
}

export function loadFrom({ type }: ArrayValue, address: string): Scalar {
  return { type: ELEMENTS[type].type, text: `(${ELEMENTS[type].load} ${address})` };
}

export function storeIn({ type }: ArrayValue, address: string, value: Scalar): string {
  return `(${ELEMENTS[type].store} ${address} ${converted(value, ELEMENTS[type].type)})`;
}
