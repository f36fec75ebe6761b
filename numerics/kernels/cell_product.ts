// A product with matrices that are never assembled: each cell applies its reference matrices, and adds the result to
// its nodes. That takes more operations than a sparse row, and a twentieth of its bytes.
import type { Multipliers } from "./assembly.ts";
import { nodeAddress } from "./row_loop.ts";
import { advance, get, lanesFor, loadInt, locals, numbered, params, plus, range, set, times } from "./wat.ts";
import { unroll, whileBelow } from "./wat.ts";

/** Entries of a reference matrix are equal if they differ by this share of its largest. */
const SAME_ENTRY = 1e-14;

/** One of the matrices: in each cell, a weight times the sum of the references, each with its multiplier. */
export interface CellProductTerm {
  readonly references: readonly ArrayLike<number>[];
  readonly multipliers: Multipliers;
}

/** What the kernel of y += f (A0 x0 + A1 x1 + ...) is made for. */
export interface CellProductShape {
  readonly size: number;
  readonly terms: readonly CellProductTerm[];
  readonly width: number;
  readonly inputStride: number;
  readonly outputStride: number;
  /** Whether each row, and each column, has a factor. */
  readonly scalesRows: boolean;
  readonly scalesColumns: boolean;
}

/** The different entries of some matrices, taken together and up to their sign. */
interface Entries {
  /** For each of them, its value in each matrix. */
  readonly values: number[][];
  /** For each place in the matrices, one more than the entry's number, times its sign. Zero for zeros. */
  readonly codes: number[];
}

function differentEntries(references: readonly ArrayLike<number>[]): Entries {
  const tolerance = SAME_ENTRY * Math.max(...references.flatMap((reference) => Array.from(reference, Math.abs)));
  const values: number[][] = [],
    codes = range(references[0].length).map((place) => {
      const own = references.map((reference) => reference[place]);
      if (own.every((value) => Math.abs(value) <= tolerance)) return 0;
      for (const sign of [1, -1]) {
        const found = values.findIndex((other) =>
          other.every((value, t) => Math.abs(sign * value - own[t]) <= tolerance)
        );
        if (found >= 0) return sign * (found + 1);
      }
      return values.push(own);
    });
  return { values, codes };
}

/**
 * The kernel, and the numbers that its table must start with. Parameters: y, the cells' nodes, their count, the table,
 * the rows' factors, the columns' factors, f, and for each term x, the cells' weights and their numbers.
 */
export function cellProductKernel(shape: CellProductShape): { kernel: string; table: number[] } {
  const { size, terms, width, inputStride, outputStride, scalesRows, scalesColumns } = shape;
  const lanes = lanesFor(width), pair = lanesFor(2), one = lanesFor(1), table: number[] = [], factors: string[] = [];
  const nodeOf = (a: number): string => loadInt(get("nodes"), 4 * a);
  const ofNode = (array: string, a: number): string => lanes.loadSplat(nodeAddress(array, nodeOf(a), 1));
  const input = (t: number, b: number): string => lanes.load(plus(get(`x${t}`), get(`from${b}`)), 0);
  const weight = (t: number): string => one.load(nodeAddress(`weights${t}`, get("cell"), 1), 0);
  /** Makes room in the table for whole pairs, and gives the offset in bytes. */
  const place = (numbers: number[]): number =>
    8 * (table.push(...numbers, ...numbers.length % 2 ? [0] : []) - numbers.length - numbers.length % 2);

  /** The text of f times a cell's factor on reference k of term t. */
  function factor(t: number, k: number): string {
    const { stride, sums } = terms[t].multipliers, numbers = nodeAddress(`numbers${t}`, get("cell"), stride);
    const product = (places: readonly number[]): string =>
      places.reduce((text, n) => one.apply("mul", text, one.load(numbers, n)), one.apply("mul", get("f"), weight(t)));
    return sums[k].map(product).reduce((a, b) => one.apply("add", a, b));
  }
  /** Adds a matrix, whose entries lie at an offset in the table, times the values `column(b)` to the sums. */
  const multiply = ({ codes }: Entries, offset: number, column: (b: number) => string): string =>
    unroll(size, (b) => {
      const rows = Map.groupBy(
        range(size).filter((a) => codes[a * size + b]),
        (a) => Math.abs(codes[a * size + b]) - 1,
      );
      const add = (a: number): string =>
        set(
          `sum${a}`,
          lanes[codes[a * size + b] > 0 ? "multiplyAdd" : "multiplySubtract"](get("entry"), get("z"), get(`sum${a}`)),
        );
      return set("z", scalesColumns ? lanes.apply("mul", column(b), ofNode("columnScale", b)) : column(b)) +
        Array.from(
          rows,
          ([k, as]) => set("entry", lanes.loadSplat(get("table"), offset + 8 * k)) + as.map(add).join(" "),
        ).join(" ");
    });

  const preparations: string[] = [], products: string[] = [];
  const usersOf = (reference: ArrayLike<number>): number[] =>
    range(terms.length).filter((t) => terms[t].references.includes(reference));
  // References of its own are summed into one matrix for the cell, unless the cell has no weight.
  const isSummed = terms.map(({ references }) =>
    references.length > 1 && references.every((r) => usersOf(r).length === 1)
  );
  terms.forEach(({ references }, t) => {
    if (!isSummed[t]) return;
    const entries = differentEntries(references), own = place(entries.values.map(() => 0));
    const parts = references.map((_, k) => place(entries.values.map((values) => values[k])));
    const ifWeighted = (text: string): string => `(if (f64.ne ${weight(t)} (f64.const 0)) (then ${text}))`;
    const sum = (n: number): string =>
      parts.reduce(
        (text, at, k) => pair.multiplyAdd(get(`part${k}`), pair.load(get("table"), at / 16 + n), text),
        pair.zero,
      );
    preparations.push(ifWeighted(
      unroll(parts.length, (k) => set(`part${k}`, pair.splat(factor(t, k)))) +
        unroll(Math.ceil(entries.values.length / 2), (n) => pair.store(get("table"), own / 16 + n, sum(n))),
    ));
    products.push(ifWeighted(multiply(entries, own, (b) => input(t, b))));
  });
  // A reference that several terms share is applied once, to the sum of their fields.
  for (const reference of new Set(terms.flatMap(({ references }, t) => isSummed[t] ? [] : references))) {
    const entries = differentEntries([reference]), users = usersOf(reference), first = factors.length;
    users.forEach((t, n) => {
      factors.push(`factor${first + n}`);
      preparations.push(set(factors[first + n], lanes.splat(factor(t, terms[t].references.indexOf(reference)))));
    });
    const column = (b: number): string =>
      users.slice(1).reduce(
        (sum, t, n) => lanes.multiplyAdd(get(factors[first + 1 + n]), input(t, b), sum),
        lanes.apply("mul", get(factors[first]), input(users[0], b)),
      );
    products.push(multiply(entries, place(entries.values.flat()), column));
  }

  const scatter = (a: number): string =>
    set("to", nodeAddress("y", nodeOf(a), outputStride)) +
    lanes.store(
      get("to"),
      0,
      scalesRows
        ? lanes.multiplyAdd(ofNode("rowScale", a), get(`sum${a}`), lanes.load(get("to"), 0))
        : lanes.apply("add", get(`sum${a}`), lanes.load(get("to"), 0)),
    );
  const move = (bytes: number): string =>
    ["y", ...numbered("x", terms.length)].map((name) => advance(name, bytes)).join(" ");
  const register = unroll(size, (a) => set(`sum${a}`, lanes.zero)) + products.join(" ") + unroll(size, scatter) +
    move(lanes.bytes);
  const cell = preparations.join(" ") + unroll(size, (b) => set(`from${b}`, times(nodeOf(b), 8 * inputStride))) +
    set("last", plus(get("y"), `(i32.const ${lanes.count * lanes.bytes})`)) +
    whileBelow(get("y"), get("last"), register) +
    move(-lanes.count * lanes.bytes) + advance("nodes", 4 * size) + advance("cell", 1);
  const kernel = `${params("i32", ["y", "nodes", "count", "table", "rowScale", "columnScale"])} (param $f f64)
    ${unroll(terms.length, (t) => params("i32", [`x${t}`, `weights${t}`, `numbers${t}`]))}
    ${locals("i32", ["cell", "to", "last", ...numbered("from", size)])}
    ${locals("v128", numbered("part", Math.max(...terms.map(({ references }) => references.length))))}
    ${locals(lanes.type, ["z", "entry", ...factors, ...numbered("sum", size)])}
    ${whileBelow(get("cell"), get("count"), cell)}`;
  return { kernel, table };
}
