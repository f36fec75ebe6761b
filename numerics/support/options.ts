import { InputError, unknownName } from "./errors.ts";

/** What an option may hold: a test, and the words for it in an error. */
export interface Rule {
  /** Completes "must be ...". */
  readonly expected: string;
  /** Whether the value is allowed. */
  accepts(value: unknown): boolean;
}

function finite(expected: string, test: (value: number) => boolean): Rule {
  return { expected, accepts: (value) => typeof value === "number" && Number.isFinite(value) && test(value) };
}

/** The common rules. */
export const rules = {
  anything: { expected: "anything", accepts: () => true } as Rule,
  number: finite("a finite number", () => true),
  positive: finite("a number above 0", (value) => value > 0),
  nonNegative: finite("a number that is 0 or more", (value) => value >= 0),
  fraction: finite("a number between 0 and 1", (value) => value > 0 && value < 1),
  count: finite("a whole number above 0", (value) => Number.isInteger(value) && value > 0),
  boolean: { expected: "true or false", accepts: (value) => typeof value === "boolean" } as Rule,
  text: { expected: "a string", accepts: (value) => typeof value === "string" } as Rule,
  function: { expected: "a function", accepts: (value) => typeof value === "function" } as Rule,
  above: (limit: number): Rule => finite(`a number above ${limit}`, (value) => value > limit),
  oneOf: (...choices: unknown[]): Rule => ({
    expected: `one of ${choices.map(quote).join(", ")}`,
    accepts: (value) => choices.includes(value),
  }),
  listOf: (item: Rule): Rule => ({
    expected: `a list in which each item is ${item.expected}`,
    accepts: (value) => Array.isArray(value) && value.every((entry) => item.accepts(entry)),
  }),
};

/** A value as it appears in messages. */
export function quote(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return `[${value.map(quote).join(", ")}]`;
  return typeof value === "string" || typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** Refuses unknown, missing and ill-typed options. Scenarios run without a type check, so types alone would not. */
export function checkOptions(
  owner: string,
  options: object,
  allowed: Readonly<Record<string, Rule>>,
  required: readonly string[] = [],
): void {
  if (typeof options !== "object" || options === null) {
    throw new InputError(`${owner} takes an object of options, not ${quote(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(allowed, name)) throw unknownName(`${owner} option`, name, Object.keys(allowed));
    if (value !== undefined && !allowed[name].accepts(value)) {
      throw new InputError(`${owner}: "${name}" must be ${allowed[name].expected}, not ${quote(value)}.`);
    }
  }
  for (const name of required) {
    if ((options as Record<string, unknown>)[name] === undefined) {
      throw new InputError(`${owner} needs "${name}": ${allowed[name].expected}.`);
    }
  }
}

type Parameter = number | string | boolean;

/** A named parameter's value, which may come as text, in the type of its default. */
export function convertParameter(name: string, value: Parameter, fallback: Parameter): Parameter {
  if (typeof fallback === "string") return String(value);
  if (typeof fallback === "boolean") {
    if (["true", "false"].includes(String(value))) return String(value) === "true";
    throw new InputError(`The parameter "${name}" must be true or false, not ${quote(value)}.`);
  }
  if (typeof value !== "boolean" && String(value).trim() && Number.isFinite(Number(value))) return Number(value);
  throw new InputError(`The parameter "${name}" must be a number, such as ${fallback}, not ${quote(value)}.`);
}
