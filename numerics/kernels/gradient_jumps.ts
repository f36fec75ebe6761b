import { advance, get, int, lanesFor, loadInt, locals, numbered, params, plus, range, set } from "./wat.ts";
import { times, unroll, whileBelow } from "./wat.ts";

/**
 * Adds, for each cell K and its node b:  y_b += factor_K sum_a grad phi_b(x_a) . (grad u(x_a) - mean_a).
 * `slopes[a][m][b]` is the derivative of phi_b along barycentric coordinate m at node a.
 * Parameters: y, the cells' nodes, their factors, the factors' end, their gradients, u, the mean along each axis.
 */
export function gradientJumpKernel(slopes: readonly (readonly (readonly number[])[])[], stride: number): string {
  const lanes = lanesFor(stride), { load, loadSplat, multiplyAdd, apply } = lanes;
  const size = slopes.length, d = slopes[0].length;
  const at = (array: string, node: number): string => plus(get(array), get(`node${node}`));
  /** `sum` plus a constant times `value`. */
  const add = (sum: string, constant: number, value: string): string => {
    if (Math.abs(constant) < 1e-13) return sum;
    if (Math.abs(constant) === 1) return apply(constant > 0 ? "add" : "sub", sum, value);
    return multiplyAdd(lanes.splat(`(f64.const ${constant})`), value, sum);
  };
  const mix = (entry: (k: number) => string, name: string, start: string): string =>
    range(d).reduce((sum, k) => multiplyAdd(get(entry(k)), get(name + k), sum), start);

  // At degree 1 all nodes see one gradient, so they are taken together.
  const groups = size === d + 1 ? [range(size)] : range(size).map((a) => [a]);
  const group = (nodes: number[]): string => {
    const slope = slopes[nodes[0]];
    const means = (axis: number): string =>
      nodes.reduce((sum, a) => add(sum, -1, load(at(`mean${axis}`, a), 0)), lanes.zero);
    return unroll(
      d,
      (m) => set(`s${m}`, slope[m].reduce((sum, c, b) => add(sum, nodes.length * c, get(`u${b}`)), lanes.zero)),
    ) +
      unroll(d, (axis) => set(`jump${axis}`, mix((m) => `g${m * d + axis}`, "s", means(axis)))) +
      unroll(d, (m) => set(`s${m}`, mix((axis) => `g${m * d + axis}`, "jump", lanes.zero))) +
      unroll(size, (b) => set(`y${b}`, range(d).reduce((sum, m) => add(sum, slope[m][b], get(`s${m}`)), get(`y${b}`))));
  };
  const register = unroll(size, (b) => set(`u${b}`, load(at("u", b), 0)) + set(`y${b}`, lanes.zero)) +
    groups.map(group).join(" ") +
    unroll(size, (b) => lanes.store(at("y", b), 0, multiplyAdd(get("factor"), get(`y${b}`), load(at("y", b), 0)))) +
    unroll(size, (b) => advance(`node${b}`, lanes.bytes));
  const cell = unroll(size, (b) => set(`node${b}`, times(loadInt(get("nodes"), 4 * b), 8 * stride))) +
    unroll(d * d, (k) => set(`g${k}`, loadSplat(get("gradients"), 8 * k))) + set("factor", loadSplat(get("factors"))) +
    set("last", plus(get("node0"), int(8 * stride))) + whileBelow(get("node0"), get("last"), register) +
    advance("nodes", 4 * size) + advance("factors", 8) + advance("gradients", 8 * d * d);
  const values = [["g", d * d], ["s", d], ["jump", d], ["u", size], ["y", size]] as const;
  return `${params("i32", ["y", "nodes", "factors", "end", "gradients", "u", ...numbered("mean", d)])}
    ${locals("i32", ["last", ...numbered("node", size)])}
    ${locals(lanes.type, ["factor", ...values.flatMap(([name, count]) => numbered(name, count))])}
    ${whileBelow(get("factors"), get("end"), cell)}`;
}
