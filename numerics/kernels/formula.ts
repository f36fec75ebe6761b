// Turns formulas into a kernel that evaluates them at two nodes at a time.
import { advance, get, int, lanesFor, loadInt, locals, params, plus, set, times, whileBelow } from "./wat.ts";

const { apply, splat } = lanesFor(2);
const TOKEN = /\d+\.?\d*(?:e[-+]?\d+)?|[A-Za-z]\w*|[-+<>]=|\S/g;
/** The binary operators, from the loosest to the tightest, and their instructions. */
const OPERATORS: readonly Readonly<Record<string, string>>[] = [
  { "<": "lt", ">": "gt", "<=": "le", ">=": "ge" },
  { "+": "add", "-": "sub" },
  { "*": "mul", "/": "div" },
];
/** Like the processor's own, min and max give their first argument if either is not a number. */
const FUNCTIONS: Readonly<Record<string, string>> = { min: "pmin", max: "pmax", abs: "abs", sqrt: "sqrt" };

/** The text of one expression. `read` gives that of a name. */
function translate(tokens: string[], read: (name: string) => string): string {
  function expect(token: string): void {
    if (tokens.shift() !== token) throw new Error(`A formula lacks "${token}".`);
  }
  function choice(): string {
    const test = binary(0);
    if (tokens[0] !== "?") return test;
    expect("?");
    const yes = choice();
    expect(":");
    return `(v128.bitselect ${yes} ${choice()} ${test})`;
  }
  function binary(level: number): string {
    if (level === OPERATORS.length) return operand();
    let text = binary(level + 1);
    while (tokens[0] in OPERATORS[level]) {
      text = `(f64x2.${OPERATORS[level][tokens.shift()!]} ${text} ${binary(level + 1)})`;
    }
    return text;
  }
  function operand(): string {
    const token = tokens.shift() ?? "";
    if (token === "-") return `(f64x2.neg ${operand()})`;
    if (/^\d/.test(token)) return `(v128.const f64x2 ${token} ${token})`;
    if (token !== "(" && !(token in FUNCTIONS)) return read(token);
    if (token !== "(") expect("(");
    const parts = [choice()];
    while (tokens[0] === "," && tokens.shift()) parts.push(choice());
    expect(")");
    if (token === "(") return parts[0];
    const call = (...operands: string[]): string => `(f64x2.${FUNCTIONS[token]} ${operands.join(" ")})`;
    return parts.length === 1 ? call(parts[0]) : parts.reduce((a, b) => call(a, b));
  }
  const text = choice();
  if (tokens.length > 0) throw new Error(`A formula has "${tokens[0]}" left over.`);
  return text;
}

/** A number at each node. Columns of one `array` share an address. */
export interface ColumnShape {
  readonly array: number;
  readonly offset: number;
  readonly stride: number;
}

/**
 * The kernel for lines of the forms `name = expression` and `total += expression`. A name that is a column is read
 * from its node and written to it. Parameters: the first node, the end, the arrays' addresses, the address of the
 * result, and the formulas' own `parameters`. It writes each total, in the order of the lines.
 */
export function formulaKernel(
  lines: readonly string[],
  columns: Readonly<Record<string, ColumnShape>>,
  parameters: readonly string[],
): string {
  const strides = new Map(Object.values(columns).map(({ array, stride }) => [array, stride]));
  const names = new Set(parameters), totals = new Set<string>();
  function body(count: 1 | 2): string {
    const known = new Set(parameters);
    const lane = (name: string, k: number): string => {
      const { array, offset, stride } = columns[name];
      return `offset=${8 * (offset + k * stride)} ${k} ${get(`@${array}`)}`;
    };
    const whole = (name: string): string => `offset=${8 * columns[name].offset} ${get(`@${columns[name].array}`)}`;
    function read(name: string): string {
      if (known.has(name)) return get(name);
      if (!(name in columns)) throw new Error(`A formula uses "${name}", which has no value.`);
      const first = `(v128.load64_splat ${whole(name)})`;
      if (count === 1) return first;
      return columns[name].stride === 1 ? `(v128.load ${whole(name)})` : `(v128.load64_lane ${lane(name, 1)} ${first})`;
    }
    function write(name: string): string {
      if (!(name in columns)) return "";
      if (count === 2 && columns[name].stride === 1) return `(v128.store ${whole(name)} ${get(name)})`;
      return [0, 1].slice(0, count).map((k) => `(v128.store64_lane ${lane(name, k)} ${get(name)})`).join(" ");
    }
    const statements = lines.map((line) => {
      const [name, sign, ...tokens] = line.match(TOKEN)!, value = translate(tokens, read);
      names.add(name);
      if (sign === "=") return known.add(name) && set(name, value) + write(name);
      totals.add(name);
      return set(name, apply("add", get(name), count === 2 ? value : `(f64x2.replace_lane 1 ${value} (f64.const 0))`));
    });
    const moves = [...strides].map(([array, stride]) => advance(`@${array}`, 8 * count * stride));
    return statements.join(" ") + moves.join(" ") + advance("@node", count);
  }
  const loops = whileBelow(plus(get("@node"), int(1)), get("@end"), body(2)) +
    whileBelow(get("@node"), get("@end"), body(1));
  const starts = [...strides].map(([array, stride]) =>
    set(`@${array}`, plus(loadInt(get("@arrays"), 4 * array), times(get("@node"), 8 * stride)))
  );
  const results = [...totals].map((name, k) =>
    `(f64.store offset=${8 * k} ${get("@result")}
      (f64.add (f64x2.extract_lane 0 ${get(name)}) (f64x2.extract_lane 1 ${get(name)})))`
  );
  return `${params("i32", ["@node", "@end", "@arrays", "@result"])} ${
    params("f64", parameters.map((name) => `@${name}`))
  }
    ${locals("i32", [...strides.keys()].map((array) => `@${array}`))} ${locals("v128", [...names])}
    ${parameters.map((name) => set(name, splat(get(`@${name}`)))).join(" ")} ${starts.join(" ")} ${loops} ${
    results.join(" ")
  }`;
}
