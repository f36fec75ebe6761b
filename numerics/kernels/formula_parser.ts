import { apply, choose, fold, type Instruction, power, type Value } from "./formula_algebra.ts";

const TOKEN = /max=|\d+\.?\d*(?:e[-+]?\d+)?|\p{L}[\p{L}\d_]*|[-+<>]=|\S/gu;
/** The binary operators, from the loosest to the tightest. */
const OPERATORS: readonly Readonly<Record<string, Instruction>>[] = [
  { "<": "lt", ">": "gt", "<=": "le", ">=": "ge" },
  { "+": "add", "-": "sub" },
  { "*": "mul", "/": "div" },
];
const TOTALS: Readonly<Record<string, Statement["total"]>> = { "+=": "add", "max=": "pmax" };
const FUNCTIONS = new Map<string, (a: Value, b: Value) => Value>([
  ["abs", (a) => apply("abs", a)],
  ["sqrt", (a) => apply("sqrt", a)],
  ["min", (a, b) => apply("pmin", a, b)],
  ["max", (a, b) => apply("pmax", a, b)],
  ["sum", (a) => fold("add", 0, a)],
  ["largest", (a) => fold("pmax", -Infinity, a)],
  ["dot", (a, b) => fold("add", 0, apply("mul", a, b))],
]);

/** One line of a formula. */
export interface Statement {
  readonly name: string;
  /** If it goes into a total over the nodes, how. */
  readonly total?: "add" | "pmax";
  readonly value: Value;
}

/** Reads `name = expression`, or the same with `+=` or `max=`. `read` gives the value of a name. */
export function parseLine(line: string, read: (name: string) => Value): Statement {
  const [name, sign, ...tokens] = line.match(TOKEN)!;
  const take = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
  function expect(token: string): void {
    if (!take(token)) throw new Error(`it lacks "${token}"`);
  }
  function choice(): Value {
    const test = binary(0);
    if (!take("?")) return test;
    const yes = choice();
    expect(":");
    return choose(test, yes, choice());
  }
  function binary(level: number): Value {
    if (level === OPERATORS.length) return signed();
    let value = binary(level + 1);
    while (Object.hasOwn(OPERATORS[level], tokens[0])) {
      value = apply(OPERATORS[level][tokens.shift()!], value, binary(level + 1));
    }
    return value;
  }
  function signed(): Value {
    if (take("-")) return apply("neg", signed());
    const base = operand();
    return take("^") ? power(base, signed()) : base;
  }
  function operand(): Value {
    const token = tokens.shift();
    if (token === undefined) throw new Error("it ends too soon");
    if (/^\d/.test(token)) return Number(token);
    if (token !== "(" && !take("(")) return read(token);
    const act = token === "(" ? (inner: Value): Value => inner : FUNCTIONS.get(token), parts = [choice()];
    if (!act) throw new Error(`"${token}" is none of the functions ${[...FUNCTIONS.keys()].join(", ")}`);
    while (take(",")) parts.push(choice());
    expect(")");
    if (parts.length !== act.length) throw new Error(`"${token}" takes ${act.length}, not ${parts.length} arguments`);
    return act(parts[0], parts[1]);
  }
  if (sign !== "=" && !(sign in TOTALS)) throw new Error('it must start with a name and "=" or "+=" or "max="');
  const value = choice();
  if (tokens.length > 0) throw new Error(`"${tokens[0]}" is left over`);
  return { name, total: TOTALS[sign], value };
}
