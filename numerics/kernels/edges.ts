import { nodeAddress } from "./row_loop.ts";
import { advance, get, int, lanesFor, loadInt, locals, numbered, params, plus, set } from "./wat.ts";
import { times, unroll, whileBelow } from "./wat.ts";

/**
 * For each listed block k: y[k rows + a] += factor[k] sum_b matrix[a][b] x[nodes[k columns + b]].
 * Parameters: y, the blocks' nodes, their factors, the factors' end, the matrix, x.
 */
export function blockProductKernel(rows: number, columns: number, stride: number): string {
  const lanes = lanesFor(stride), { count, load, loadSplat, multiplyAdd } = lanes;
  const row = unroll(count, (r) => set(`sum${r}`, lanes.zero)) +
    unroll(columns, (b) =>
      set("entry", loadSplat(get("row"), 8 * b)) +
      unroll(count, (r) => set(`sum${r}`, multiplyAdd(get("entry"), load(get(`node${b}`), r), get(`sum${r}`))))) +
    unroll(count, (r) => lanes.store(get("y"), r, multiplyAdd(get("factor"), get(`sum${r}`), load(get("y"), r)))) +
    advance("y", 8 * stride) + advance("row", 8 * columns);
  const block = unroll(columns, (b) => set(`node${b}`, nodeAddress("x", loadInt(get("nodes"), 4 * b), stride))) +
    set("factor", loadSplat(get("factors"))) + set("row", get("matrix")) +
    whileBelow(get("row"), plus(get("matrix"), int(8 * rows * columns)), row) +
    advance("nodes", 4 * columns) + advance("factors", 8);
  return `${params("i32", ["y", "nodes", "factors", "end", "matrix", "x"])}
    ${locals("i32", ["row", ...numbered("node", columns)])}
    ${locals(lanes.type, ["entry", "factor", ...numbered("sum", count)])}
    ${whileBelow(get("factors"), get("end"), block)}`;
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
