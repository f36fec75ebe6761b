import { nodeAddress, ROW_PARAMS, type RowKind, rowLoop } from "./row_loop.ts";
import { get, lanesFor, locals, numbered, params, plus, set, times, unroll } from "./wat.ts";

/**
 * What becomes of a row's sum s = A0 x0 + A1 x1 + ...:
 * "assign" is y = f s, "add" is y = z + f s, and "relax" is y = x0 + f d (z - s) with d one number for each row.
 */
export type Ending = "assign" | "add" | "relax";

/** The shape of a sparse product, fixed when its kernel is made. */
export interface ProductShape {
  /** The number of matrices, all on one pattern. */
  readonly terms: number;
  /** The numbers that it works on at each node. */
  readonly width: number;
  /** The numbers from one node to the next in x. */
  readonly inputStride: number;
  /** The same in y and z. */
  readonly outputStride: number;
  readonly ending: Ending;
  /** Whether the last matrix has many rows of zeros, whose values are all at one address. */
  readonly skipsRows?: boolean;
  /** With this many fields w, the result is g times what the ending gives, plus h0 w0 + h1 w1 + ... */
  readonly extras?: number;
}

const rowTables = (count: number): string[] => numbered("a", count).map((a) => `${a}Rows`);

/** Parameters: the pattern's, then y, z, d, f, the matrices and the x; that address if it skips rows; with extras, g and each w and h. */
export function productKernel(shape: ProductShape, kinds: readonly RowKind[]): string {
  const { terms, width, inputStride, outputStride, ending, extras, skipsRows } = shape;
  const lanes = lanesFor(width), { count, apply, multiplyAdd, load } = lanes;
  // Two sets of sums, taking turns, hide the latency of the multiply-add where registers allow.
  const banks = count <= 4 ? 2 : 1;
  const sums = numbered("sum", banks * count);
  const total = (r: number): string => banks === 1 ? get(sums[r]) : apply("add", get(sums[r]), get(sums[count + r]));
  const ended = (r: number): string => {
    if (ending === "assign") return apply("mul", get("scale"), total(r));
    if (ending === "add") return multiplyAdd(get("scale"), total(r), load(get("z"), r));
    return multiplyAdd(get("entry"), apply("sub", load(get("z"), r), total(r)), load(get("own"), r));
  };
  const fields = numbered("w", extras ?? 0), factors = extras === undefined ? [] : ["g", ...numbered("h", extras)];
  const result = (r: number): string =>
    fields.reduce(
      (sum, w, k) => multiplyAdd(get(`h${k}Lanes`), load(get(w), r), sum),
      extras === undefined ? ended(r) : apply("mul", get("gLanes"), ended(r)),
    );
  const rowPointers = Object.fromEntries(["y", ...fields].map((name) => [name, 8 * outputStride]));
  if (ending !== "assign") rowPointers.z = 8 * outputStride;
  if (ending === "relax") Object.assign(rowPointers, { d: 8, own: 8 * inputStride });

  const rows = rowLoop({
    matrices: terms,
    lanes,
    rowPointers,
    emptyRow: skipsRows ? get("emptyRow") : undefined,
    begin: sums.map((sum) => set(sum, lanes.zero)).join(" "),
    entry: (k, column, values) =>
      set("offset", times(column, 8 * inputStride)) +
      unroll(terms, (t) =>
        !values[t] ? "" : set("entry", values[t]) + set("node", plus(get(`x${t}`), get("offset"))) +
          unroll(count, (r) => {
            const sum = sums[(k * terms + t) % banks * count + r];
            return set(sum, multiplyAdd(get("entry"), load(get("node"), r), get(sum)));
          })),
    end: (ending === "relax" ? set("entry", apply("mul", get("scale"), lanes.loadSplat(get("d")))) : "") +
      unroll(count, (r) => lanes.store(get("y"), r, result(r))),
  }, kinds);
  return `${ROW_PARAMS} ${params("i32", ["y", "z", "d"])} (param $f f64)
    ${params("i32", [...rowTables(terms), ...numbered("x", terms), ...skipsRows ? ["emptyRow"] : []])}
    ${params("f64", factors.slice(0, 1))} ${unroll(fields.length, (k) => `(param $w${k} i32) (param $h${k} f64)`)}
    ${rows.locals} ${locals("i32", ["offset", "node", "own"])}
    ${locals(lanes.type, ["scale", "entry", ...sums, ...factors.map((name) => `${name}Lanes`)])}
    ${factors.map((name) => set(`${name}Lanes`, lanes.splat(get(name)))).join(" ")}
    ${set("scale", lanes.splat(get("f")))} ${set("own", get("x0"))} ${rows.loop}`;
}

/** y0 = A0 x, y1 = A1 x and so on, reading x once. Parameters: the pattern's, x, the matrices and the y. */
export function fanOutKernel(outputs: number, stride: number, kinds: readonly RowKind[]): string {
  const lanes = lanesFor(stride), { count } = lanes, sums = numbered("sum", outputs * count);
  const rows = rowLoop({
    matrices: outputs,
    lanes,
    rowPointers: Object.fromEntries(numbered("y", outputs).map((y) => [y, 8 * stride])),
    begin: sums.map((sum) => set(sum, lanes.zero)).join(" "),
    entry: (_, column, values) =>
      set("node", nodeAddress("x", column, stride)) +
      unroll(outputs, (t) => values[t] ? set(`entry${t}`, values[t]) : "") +
      unroll(count, (r) =>
        set("value", lanes.load(get("node"), r)) +
        unroll(outputs, (t) => {
          const sum = sums[t * count + r];
          return values[t] ? set(sum, lanes.multiplyAdd(get(`entry${t}`), get("value"), get(sum))) : "";
        })),
    end: unroll(outputs, (t) => unroll(count, (r) => lanes.store(get(`y${t}`), r, get(sums[t * count + r])))),
  }, kinds);
  return `${ROW_PARAMS} ${params("i32", ["x", ...rowTables(outputs), ...numbered("y", outputs)])}
    ${rows.locals} ${locals("i32", ["node"])} ${
    locals(lanes.type, ["value", ...numbered("entry", outputs), ...sums])
  } ${rows.loop}`;
}
