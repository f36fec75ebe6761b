// A product with matrices that are never assembled: each cell applies its reference matrices, and adds the result to
// its nodes. That takes more operations than a sparse row, and a twentieth of its bytes.
import type { Multipliers } from "./assembly.ts";
import { differentEntries, type Entries } from "./different_entries.ts";
import { nodeAddress } from "./row_loop.ts";
import { advance, get, int, type Lanes, lanesFor, loadInt, locals, numbered, params, plus, range } from "./wat.ts";
import { set, times, unroll, whileBelow } from "./wat.ts";

/** One of the matrices: in each cell, a weight times the sum of the references, each with its multiplier. */
export interface CellProductTerm {
  readonly references: readonly ArrayLike<number>[];
  readonly multipliers: Multipliers;
}

/** What the kernel of y += f (A0 x0 + A1 x1 + ...) is made for. */
export interface CellProductShape {
  /** The nodes of a cell, which are the columns of the references. */
  readonly size: number;
  readonly terms: readonly CellProductTerm[];
  readonly width: number;
  readonly inputStride: number;
  readonly outputStride: number;
  /** Whether each row, and each column, has a factor. */
  readonly scalesRows?: boolean;
  readonly scalesColumns?: boolean;
  /** If given, the references' rows are samples, and node a receives the sum of `shares[a][s]` times the size of each. */
  readonly shares?: readonly (readonly number[])[];
}

const one = lanesFor(1), pair = lanesFor(2);
const nodeOf = (a: number): string => loadInt(get("nodes"), 4 * a);
const weightOf = (t: number): string => one.load(nodeAddress(`weights${t}`, get("cell"), 1), 0);

/** The text that finds a cell's sums, one for each row of the references. */
class CellSums {
  /** The numbers that the kernel's table starts with. */
  readonly table: number[] = [];
  /** What is done once for a cell, and what for each register. */
  readonly preparations: string[] = [];
  readonly products: string[] = [];
  /** The locals that the preparations set for the products. */
  readonly factors: string[] = [];
  readonly rows: number;
  readonly #lanes: Lanes;

  constructor(readonly shape: CellProductShape) {
    const { terms, size, width } = shape;
    this.rows = terms[0].references[0].length / size;
    this.#lanes = lanesFor(width);
    const hasOwn = terms.map(({ references }) =>
      references.length > 1 && references.every((r) => this.#usersOf(r).length === 1)
    );
    for (const t of terms.keys()) if (hasOwn[t]) this.#addSummed(t);
    for (const reference of new Set(terms.flatMap(({ references }, t) => hasOwn[t] ? [] : references))) {
      this.#addShared(reference);
    }
  }

  /** Puts numbers into the table, in whole pairs, and gives their offset in bytes. */
  place(numbers: readonly number[]): number {
    const offset = 8 * this.table.length;
    this.table.push(...numbers, ...numbers.length % 2 ? [0] : []);
    return offset;
  }

  /** References that no other term has are first summed into the cell's matrix, unless the cell has no weight. */
  #addSummed(t: number): void {
    const { references } = this.shape.terms[t], entries = differentEntries(references), { values } = entries;
    const own = this.place(values.map(() => 0)),
      parts = references.map((_, k) => this.place(values.map((all) => all[k])));
    const ifWeighted = (text: string): string => `(if (f64.ne ${weightOf(t)} ${one.zero}) (then ${text}))`;
    const sum = (n: number): string =>
      parts.reduce(
        (text, at, k) => pair.multiplyAdd(get(`part${k}`), pair.load(get("table"), at / 16 + n), text),
        pair.zero,
      );
    this.preparations.push(ifWeighted(
      unroll(parts.length, (k) => set(`part${k}`, pair.splat(this.#factor(t, k)))) +
        unroll(Math.ceil(values.length / 2), (n) => pair.store(get("table"), own / 16 + n, sum(n))),
    ));
    this.products.push(ifWeighted(this.#multiply(entries, own, (b) => this.#input(t, b))));
  }

  /** A reference that several terms share is applied once, to the sum of their fields. */
  #addShared(reference: ArrayLike<number>): void {
    const lanes = this.#lanes, entries = differentEntries([reference]), users = this.#usersOf(reference);
    const factors = users.map((t) => {
      const name = `factor${this.factors.length}`, k = this.shape.terms[t].references.indexOf(reference);
      this.factors.push(name);
      this.preparations.push(set(name, lanes.splat(this.#factor(t, k))));
      return get(name);
    });
    const column = (b: number): string =>
      users.slice(1).reduce(
        (sum, t, n) => lanes.multiplyAdd(factors[1 + n], this.#input(t, b), sum),
        lanes.apply("mul", factors[0], this.#input(users[0], b)),
      );
    this.products.push(this.#multiply(entries, this.place(entries.values.flat()), column));
  }

  /** Adds a matrix, whose entries lie at an offset in the table, times the values `column(b)` to the sums. */
  #multiply({ codes }: Entries, offset: number, column: (b: number) => string): string {
    const lanes = this.#lanes, { size, scalesColumns } = this.shape;
    return unroll(size, (b) => {
      const code = (a: number): number => codes[a * size + b],
        scale = lanes.loadSplat(nodeAddress("columnScale", nodeOf(b), 1));
      const add = (a: number): string =>
        set(
          `sum${a}`,
          (code(a) > 0 ? lanes.multiplyAdd : lanes.multiplySubtract)(get("entry"), get("z"), get(`sum${a}`)),
        );
      const byEntry = Map.groupBy(range(this.rows).filter(code), (a) => Math.abs(code(a)) - 1);
      return set("z", scalesColumns ? lanes.apply("mul", column(b), scale) : column(b)) +
        Array.from(
          byEntry,
          ([k, rows]) => set("entry", lanes.loadSplat(get("table"), offset + 8 * k)) + rows.map(add).join(" "),
        ).join(" ");
    });
  }

  /** f times a cell's factor on reference k of term t. */
  #factor(t: number, k: number): string {
    const { stride, sums } = this.shape.terms[t].multipliers, numbers = nodeAddress(`numbers${t}`, get("cell"), stride);
    const product = (places: readonly number[]): string =>
      places.reduce((text, n) => one.apply("mul", text, one.load(numbers, n)), one.apply("mul", get("f"), weightOf(t)));
    return sums[k].map(product).reduce((a, b) => one.apply("add", a, b));
  }

  #input(t: number, b: number): string {
    return this.#lanes.load(plus(get(`x${t}`), get(`from${b}`)), 0);
  }

  #usersOf(reference: ArrayLike<number>): number[] {
    return range(this.shape.terms.length).filter((t) => this.shape.terms[t].references.includes(reference));
  }
}

/** The text that adds the sums to y. */
function scatter(sums: CellSums): string {
  const { size, width, outputStride, scalesRows, shares } = sums.shape,
    lanes = lanesFor(width),
    old = lanes.load(get("to"), 0);
  const added = (a: number): string => {
    if (scalesRows) {
      return lanes.multiplyAdd(lanes.loadSplat(nodeAddress("rowScale", nodeOf(a), 1)), get(`sum${a}`), old);
    }
    if (!shares) return lanes.apply("add", get(`sum${a}`), old);
    const offset = sums.place(shares[a]);
    return range(sums.rows).filter((s) => shares[a][s] !== 0)
      .reduce((text, s) => lanes.multiplyAdd(lanes.loadSplat(get("table"), offset + 8 * s), get(`sum${s}`), text), old);
  };
  return unroll(shares ? sums.rows : 0, (s) => set(`sum${s}`, lanes.apply("abs", get(`sum${s}`)))) +
    unroll(size, (a) => set("to", nodeAddress("y", nodeOf(a), outputStride)) + lanes.store(get("to"), 0, added(a)));
}

/**
 * The kernel, and the numbers that its table must start with. Parameters: y, the cells' nodes, their count, the table,
 * the rows' factors, the columns' factors, f, and for each term x, the cells' weights and their numbers.
 */
export function cellProductKernel(shape: CellProductShape): { kernel: string; table: number[] } {
  const { size, terms, width, inputStride } = shape, lanes = lanesFor(width), sums = new CellSums(shape);
  const move = (bytes: number): string =>
    ["y", ...numbered("x", terms.length)].map((name) => advance(name, bytes)).join(" ");
  const register = unroll(sums.rows, (a) => set(`sum${a}`, lanes.zero)) + sums.products.join(" ") + scatter(sums) +
    move(lanes.bytes);
  const cell = sums.preparations.join(" ") + unroll(size, (b) => set(`from${b}`, times(nodeOf(b), 8 * inputStride))) +
    set("last", plus(get("y"), int(lanes.count * lanes.bytes))) + whileBelow(get("y"), get("last"), register) +
    move(-lanes.count * lanes.bytes) + advance("nodes", 4 * size) + advance("cell", 1);
  const kernel = `${params("i32", ["y", "nodes", "count", "table", "rowScale", "columnScale"])} (param $f f64)
    ${unroll(terms.length, (t) => params("i32", [`x${t}`, `weights${t}`, `numbers${t}`]))}
    ${locals("i32", ["cell", "to", "last", ...numbered("from", size)])}
    ${locals("v128", numbered("part", Math.max(...terms.map(({ references }) => references.length))))}
    ${locals(lanes.type, ["z", "entry", ...sums.factors, ...numbered("sum", sums.rows)])}
    ${whileBelow(get("cell"), get("count"), cell)}`;
  return { kernel, table: sums.table };
}
