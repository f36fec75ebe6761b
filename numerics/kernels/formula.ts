// Turns a formula into a kernel that evaluates it at two nodes at a time.
import { messageOf } from "../support/errors.ts";
import { fold, isList, itemwise, type Scalar, textOf, type Value } from "./formula_algebra.ts";
import { parseLine, type Statement } from "./formula_parser.ts";
import {
  advance,
  get,
  int,
  lanesFor,
  loadInt,
  locals,
  numbered,
  params,
  plus,
  set,
  times,
  unroll,
  whileBelow,
} from "./wat.ts";

const { loadSplat } = lanesFor(2);

/** A number at each node. Columns of one `array` share an address. */
interface ColumnShape {
  readonly array: number;
  readonly offset: number;
  readonly stride: number;
}

/** What a name stands for: a constant, one of the numbers that each call brings, a column, or a list. */
export type Shape = number | { readonly number: number } | ColumnShape | readonly Shape[];

type Total = NonNullable<Statement["total"]>;
const START: Readonly<Record<Total, number>> = { add: 0, pmax: -Infinity };

/** The statements for one node or two. */
class Body {
  readonly statements: string[] = [];
  readonly totals = new Map<string, Total>();
  readonly locals: string[] = [];
  readonly #known = new Map<string, Value>();

  constructor(readonly shapes: ReadonlyMap<string, Shape>, readonly nodes: 1 | 2, readonly isListed: boolean) {}

  add(line: string): void {
    const { name, total, value } = parseLine(line, (name) => this.#read(name));
    if (total) return this.#addToTotal(name, total, value);
    const kept = itemwise([value], (scalar) => this.#keep(scalar));
    if (this.shapes.has(name)) this.#store(name, this.shapes.get(name)!, kept);
    this.#known.set(name, kept);
  }

  #read(name: string): Value {
    if (this.#known.has(name)) return this.#known.get(name)!;
    if (this.shapes.has(name)) return this.#load(this.shapes.get(name)!);
    throw new Error(`"${name}" has no value`);
  }

  #keep(scalar: Scalar): Scalar {
    if (typeof scalar === "number") return scalar;
    const local = `v${this.nodes}_${this.locals.length}`;
    this.locals.push(local);
    this.statements.push(set(local, textOf(scalar)));
    return get(local);
  }

  #addToTotal(name: string, how: Total, value: Value): void {
    if ((this.totals.get(name) ?? how) !== how) throw new Error(`"${name}" is both a sum and a maximum`);
    const index = [...this.totals.set(name, how).keys()].indexOf(name), total = `total${index}`;
    const own = textOf(fold(how, START[how], [value].flat(4) as Scalar[]) as Scalar);
    const lanes = this.nodes === 2 || how === "pmax" ? own : `(f64x2.replace_lane 1 ${own} (f64.const 0))`;
    this.statements.push(set(total, `(f64x2.${how} ${get(total)} ${lanes})`));
  }

  #load(shape: Shape): Value {
    if (typeof shape === "number") return shape;
    if ("length" in shape) return shape.map((item) => this.#load(item));
    if ("number" in shape) return get(`number${shape.number}`);
    const first = `(v128.load64_splat ${place(shape)})`;
    if (this.nodes === 1) return first;
    return this.#isWhole(shape) ? `(v128.load ${place(shape)})` : `(v128.load64_lane ${this.#lane(shape, 1)} ${first})`;
  }

  #store(name: string, shape: Shape, value: Value): void {
    if (typeof shape === "number" || "number" in shape) throw new Error(`"${name}" is a number, and cannot be set`);
    const count = "length" in shape ? shape.length : 1;
    if (isList(value) && value.length !== count) throw new Error(`"${name}" has ${count} items, not ${value.length}`);
    if ("length" in shape) return shape.forEach((item, k) => this.#store(name, item, isList(value) ? value[k] : value));
    if (isList(value)) return this.#store(name, shape, value[0]);
    const text = textOf(value);
    if (this.#isWhole(shape)) this.statements.push(`(v128.store ${place(shape)} ${text})`);
    else {for (let k = 0; k < this.nodes; k++) {
        this.statements.push(`(v128.store64_lane ${this.#lane(shape, k)} ${text})`);
      }}
  }

  /** Whether the two nodes' numbers lie side by side. */
  #isWhole({ stride }: ColumnShape): boolean {
    return this.nodes === 2 && stride === 1 && !this.isListed;
  }

  #lane({ array, offset, stride }: ColumnShape, k: number): string {
    if (this.isListed) return `offset=${8 * offset} ${k} ${get(`${POINTERS[k]}${array}`)}`;
    return `offset=${8 * (offset + k * stride)} ${k} ${get(`array${array}`)}`;
  }
}

/** The locals that point to the first node in each array, and for listed nodes to the second. */
const POINTERS = ["array", "second"];

const place = ({ array, offset }: ColumnShape): string => `offset=${8 * offset} ${get(`array${array}`)}`;

/**
 * The kernel of a formula, and the names of its totals. `strides` has one entry for each array.
 * Parameters: the first node, the end, and the addresses of the arrays' addresses, of the `numbers`, and of the totals.
 * If the nodes are listed, the first two are the address of the list and its end.
 */
export function formulaKernel(
  text: string,
  shapes: ReadonlyMap<string, Shape>,
  strides: readonly number[],
  numbers: number,
  isListed: boolean,
): { kernel: string; totals: string[] } {
  const pair = new Body(shapes, 2, isListed), single = new Body(shapes, 1, isListed);
  for (const line of text.split("\n").map((line) => line.trim()).filter(Boolean)) {
    try {
      pair.add(line);
      single.add(line);
    } catch (error) {
      throw new Error(`In the formula "${line}", ${messageOf(error)}.`);
    }
  }
  const point = (pointer: string, node: string): string =>
    strides.map((stride, k) => set(pointer + k, plus(loadInt(get("arrays"), 4 * k), times(node, 8 * stride)))).join(
      " ",
    );
  const loopOf = ({ statements, nodes }: Body): string => {
    if (isListed) {
      const find = unroll(nodes, (k) => set("listed", loadInt(get("node"), 4 * k)) + point(POINTERS[k], get("listed")));
      const next = [find, ...statements, advance("node", 4 * nodes)].join(" ");
      return whileBelow(plus(get("node"), int(4 * (nodes - 1))), get("end"), next);
    }
    const moves = strides.map((stride, k) => advance(`array${k}`, 8 * nodes * stride));
    const next = [...statements, ...moves, advance("node", nodes)].join(" ");
    return whileBelow(plus(get("node"), int(nodes - 1)), get("end"), next);
  };
  const totals = [...pair.totals.keys()],
    kinds = [...pair.totals.values()],
    totalNames = totals.map((_, k) => `total${k}`);
  const numberNames = Array.from({ length: numbers }, (_, k) => `number${k}`);
  const result = (total: string, k: number): string =>
    `(f64.store offset=${8 * k} ${get("totals")}
      (f64.${kinds[k] === "add" ? "add" : "max"} (f64x2.extract_lane 0 ${get(total)}) (f64x2.extract_lane 1 ${
      get(total)
    })))`;
  const kernel = [
    params("i32", ["node", "end", "arrays", "numbers", "totals"]),
    locals("i32", ["listed", ...POINTERS.flatMap((pointer) => numbered(pointer, strides.length))]),
    locals("v128", [...numberNames, ...totalNames, ...pair.locals, ...single.locals]),
    ...numberNames.map((name, k) => set(name, loadSplat(get("numbers"), 8 * k))),
    ...totalNames.map((name, k) => set(name, textOf(START[kinds[k]]))),
    isListed ? "" : point("array", get("node")),
    loopOf(pair),
    loopOf(single),
    ...totalNames.map(result),
  ].join(" ");
  return { kernel, totals };
}
