// Makes a kernel count what it does.

/** A bracket of folded WebAssembly text: its words, and the brackets among them. */
type Bracket = (string | Bracket)[];

/** Where code starts that runs more or less often than that round it. */
const BRANCHES = ["loop", "then", "else"];
const ARITHMETIC = /^(f64|f64x2)\.(add|sub|mul|div|sqrt|p?min|p?max|relaxed_n?madd)$/;

function parse(text: string): Bracket {
  const open: Bracket[] = [[]];
  for (const [token] of text.matchAll(/[()]|[^\s()]+/g)) {
    if (token === "(") open.push([]);
    else if (token === ")") open.at(-2)!.push(open.pop()!);
    else open.at(-1)!.push(token);
  }
  return open[0];
}

function bytesOf(instruction: string): number {
  const [, type, bits] = /^(\w+)\.(?:load|store)(\d*)/.exec(instruction) ?? [];
  return type ? Number(bits || type.slice(1)) / 8 : 0;
}

function operationsOf(instruction: string): number {
  const [, type, name] = ARITHMETIC.exec(instruction) ?? [];
  return type ? (type === "f64" ? 1 : 2) * (name.endsWith("madd") ? 2 : 1) : 0;
}

/** The sum over a bracket's instructions, but for those of the branches in it. */
function total(bracket: Bracket, of: (instruction: string) => number): number {
  const isInline = (part: string | Bracket): boolean =>
    typeof part === "string" || !BRANCHES.includes(part[0] as string);
  return bracket.filter(isInline).reduce(
    (sum: number, part) => sum + (typeof part === "string" ? of(part) : total(part, of)),
    0,
  );
}

/**
 * The same kernel, which also adds the bytes that it loads and stores to the double at `address`, and its operations on
 * doubles to the next. It counts the body of each loop and branch in full, and leaves out what `memory.fill` and
 * `memory.copy` move.
 */
export function countedKernel(kernel: string, address: number): string {
  const counts = (bracket: Bracket): string =>
    [bytesOf, operationsOf].map((of, k) => {
      const place = `(i32.const ${address + 8 * k})`;
      return `(f64.store ${place} (f64.add (f64.load ${place}) (f64.const ${total(bracket, of)})))`;
    }).join(" ");
  const textOf = (part: string | Bracket): string => {
    if (typeof part === "string") return part;
    const [first, ...rest] = part.map(textOf);
    return `(${first} ${BRANCHES.includes(first) ? counts(part) : ""} ${rest.join(" ")})`;
  };
  return parse(kernel).map(textOf).join(" ");
}
