import type { Multipliers } from "./assembly.ts";
import { blockLocals, blockProduct } from "./block_product.ts";
import { nodeAddress } from "./row_loop.ts";
import { advance, get, int, lanesFor, loadInt, locals, numbered, params, plus, set } from "./wat.ts";
import { times, unroll, whileBelow } from "./wat.ts";

/** One matrix times each of some blocks of x that lie one after another. Parameters: y, x, its end, the matrix. */
export function blockProductKernel(rows: number, columns: number, stride: number): string {
  const block = unroll(columns, (b) => set(`node${b}`, plus(get("x"), int(8 * stride * b)))) +
    blockProduct(rows, columns, stride, false) + advance("x", 8 * stride * columns);
  return `${params("i32", ["y", "x", "end", "matrix"])} ${blockLocals(columns, stride)}
    ${whileBelow(get("x"), get("end"), block)}`;
}

/**
 * For each listed cell, adds f times its matrix of a form, times x at its nodes, to the next block of y. The reference
 * matrices lie one after another, each padded to an even length, and `matrix` is room for one more.
 * Parameters: y, the list, its end, the cells' nodes, their weights, their numbers, the references, `matrix`, x, f.
 */
export function cellLoadKernel(size: number, stride: number, { stride: count, sums }: Multipliers): string {
  const pair = lanesFor(2), pairs = Math.ceil(size * size / 2), factors = numbered("factor", sums.length);
  const product = (places: readonly number[]): string =>
    places.reduce((text, k) => pair.apply("mul", text, pair.loadSplat(get("own"), 8 * k)), get("weight"));
  const entries = factors.reduce(
    (sum, factor, t) => pair.multiplyAdd(get(factor), pair.load(plus(get("references"), get("row")), t * pairs), sum),
    pair.zero,
  );
  const cell = set("cell", loadInt(get("list"))) + set("own", nodeAddress("numbers", get("cell"), count)) +
    set("weight", pair.apply("mul", pair.splat(get("f")), pair.loadSplat(nodeAddress("weights", get("cell"), 1)))) +
    unroll(sums.length, (t) => set(factors[t], sums[t].map(product).reduce((a, b) => pair.apply("add", a, b)))) +
    set("row", int(0)) +
    whileBelow(
      get("row"),
      int(16 * pairs),
      pair.store(plus(get("matrix"), get("row")), 0, entries) + advance("row", 16),
    ) +
    set("own", plus(get("nodes"), times(get("cell"), 4 * size))) +
    unroll(size, (b) => set(`node${b}`, nodeAddress("x", loadInt(get("own"), 4 * b), stride))) +
    blockProduct(size, size, stride, true) + advance("list", 4);
  return `${
    params("i32", ["y", "list", "end", "nodes", "weights", "numbers", "references", "matrix", "x"])
  } (param $f f64)
    ${locals("i32", ["cell", "own"])} ${locals("v128", ["weight", ...factors])} ${blockLocals(size, stride)}
    ${whileBelow(get("list"), get("end"), cell)}`;
}

/**
 * The same for cells that have matrices of their own. `places` has each cell's place among those, or -1.
 * Parameters: y, the list, its end, the cells' nodes, their weights, their places, the matrices, `matrix`, x, f.
 */
export function ownLoadKernel(size: number, stride: number): string {
  const pair = lanesFor(2), pairs = Math.ceil(size * size / 2);
  const scaled = (k: number): string =>
    pair.store(get("matrix"), k, pair.apply("mul", get("weight"), pair.load(get("own"), k)));
  const add = set("own", plus(get("matrices"), times(get("own"), 8 * size * size))) +
    set("weight", pair.apply("mul", pair.splat(get("f")), pair.loadSplat(nodeAddress("weights", get("cell"), 1)))) +
    unroll(pairs, scaled) + set("own", plus(get("nodes"), times(get("cell"), 4 * size))) +
    unroll(size, (b) => set(`node${b}`, nodeAddress("x", loadInt(get("own"), 4 * b), stride))) +
    blockProduct(size, size, stride, true);
  const cell = set("cell", loadInt(get("list"))) + set("own", loadInt(plus(get("places"), times(get("cell"), 4)))) +
    `(if (i32.lt_s ${get("own")} ${int(0)}) (then ${advance("y", 8 * stride * size)}) (else ${add}))` +
    advance("list", 4);
  return `${params("i32", ["y", "list", "end", "nodes", "weights", "places", "matrices", "matrix", "x"])} (param $f f64)
    ${locals("i32", ["cell", "own"])} ${locals("v128", ["weight"])} ${blockLocals(size, stride)}
    ${whileBelow(get("list"), get("end"), cell)}`;
}

/**
 * Lax-Friedrichs fluxes on listed edges from node i to node j, over a time tau. With D = d (u_j - u_i):
 *   transfer += tau (D - c.(F_j + F_i)),   gain_i += tau (D - c.(F_j - F_i)),   gain_j += tau (-D - c.(F_j - F_i)).
 * An edge is three integers (i, j, the transfer's row) in `edges`, and d followed by c in `coefficients`.
 * Parameters: edges, their end, coefficients, transfers, gains, u, the flux along each axis, tau.
 */
export function laxFriedrichsKernel(dimension: number, stride: number): string {
  const lanes = lanesFor(stride), { count, load, loadSplat, multiplyAdd, apply } = lanes;
  const at = (array: string, node: string, r: number): string => load(plus(get(array), get(node)), r);
  const add = (array: string, node: string, r: number, value: string): string =>
    lanes.store(plus(get(array), get(node)), r, apply("add", at(array, node, r), value));
  const along = (node: string, r: number): string =>
    numbered("flux", dimension).reduce(
      (sum, flux, axis) => multiplyAdd(get(`c${axis}`), at(flux, node, r), sum),
      lanes.zero,
    );
  const register = (r: number): string =>
    set("D", apply("mul", get("d"), apply("sub", at("u", "j", r), at("u", "i", r)))) +
    set("Fi", along("i", r)) + set("Fj", along("j", r)) +
    add("transfers", "row", r, apply("sub", get("D"), apply("add", get("Fj"), get("Fi")))) +
    set("Fi", apply("sub", get("Fi"), get("Fj"))) +
    add("gains", "i", r, apply("add", get("Fi"), get("D"))) + add("gains", "j", r, apply("sub", get("Fi"), get("D")));
  const timesTau = (k: number): string => apply("mul", lanes.splat(get("tau")), loadSplat(get("coefficients"), 8 * k));
  const edge = ["i", "j", "row"].map((name, k) => set(name, times(loadInt(get("edges"), 4 * k), 8 * stride))).join("") +
    set("d", timesTau(0)) + unroll(dimension, (axis) => set(`c${axis}`, timesTau(1 + axis))) +
    unroll(count, register) + advance("edges", 12) + advance("coefficients", 8 * (1 + dimension));
  return `${params("i32", ["edges", "end", "coefficients", "transfers", "gains", "u", ...numbered("flux", dimension)])}
    (param $tau f64) ${locals("i32", ["i", "j", "row"])}
    ${locals(lanes.type, ["d", "D", "Fi", "Fj", ...numbered("c", dimension)])}
    ${whileBelow(get("edges"), get("end"), edge)}`;
}
