// Each thread translates a loop once for each kind of arguments.
import { messageOf } from "../../support/errors.ts";
import { elementNamed, type ValueType } from "./arrays.ts";
import type { Argument } from "./frame.ts";
import { parseFunction } from "./parser.ts";
import type { ParsedFunction } from "./syntax.ts";
import { translate, type Translation } from "./translator.ts";

export type AnyFunction = (...args: never[]) => unknown;
/** Lists the constants and functions that a loop uses from outside. */
export type Outer = () => (number | AnyFunction)[];

/** With fewer numbers, translating takes longer than interpreting. */
export const FEWEST_NUMBERS = 3000;

const parsedFunctions = new WeakMap<AnyFunction, ParsedFunction>();
const translations = new WeakMap<AnyFunction, Map<string, Translation>>();

export function parsed(source: AnyFunction): ParsedFunction {
  if (!parsedFunctions.has(source)) parsedFunctions.set(source, parseFunction(source.toString()));
  return parsedFunctions.get(source)!;
}

/** The names are read from the source, since a bundler may change them. */
function namesIn(outer: Outer): Map<string, number | ParsedFunction> {
  const source = outer.toString(), names = source.slice(source.indexOf("[") + 1, source.lastIndexOf("]")).split(",");
  return new Map(outer().map((value, k) => [names[k].trim(), typeof value === "number" ? value : parsed(value)]));
}

export function typeOf(value: Argument): ValueType {
  if (typeof value !== "number") return elementNamed(value.constructor.name);
  return Object.is(value, value | 0) ? "i32" : "f64";
}

function translateWith(loop: AnyFunction, kinds: readonly (ValueType | number)[], outer: Outer): Translation {
  const { parameters: all, body } = parsed(loop), names = namesIn(outer);
  kinds.forEach((kind, k) => typeof kind === "number" && names.set(all[k].name, kind));
  const parameters = all.filter((_, k) => typeof kinds[k] !== "number");
  return translate({ parameters, body }, kinds.filter((kind) => typeof kind !== "number"), names);
}

/** `kinds` has the type of each parameter, or else a constant that takes its place. A loop has only one `outer`. */
export function translationOf(loop: AnyFunction, kinds: readonly (ValueType | number)[], outer: Outer): Translation {
  if (!translations.has(loop)) translations.set(loop, new Map());
  const known = translations.get(loop)!, key = kinds.join();
  try {
    return known.get(key) ?? known.set(key, translateWith(loop, kinds, outer)).get(key)!;
  } catch (error) {
    throw new Error(`The loop ${loop.name} cannot be compiled: ${messageOf(error)}.`);
  }
}
