import {
  advance,
  get,
  lanesFor,
  loadInt,
  locals,
  numbered,
  params,
  plus,
  range,
  set,
  times,
  unroll,
  whileBelow,
} from "./wat.ts";

/**
 * Takes |rate + div flux| at the centre of each linear cell, and adds a share of it, times the cell's volume, to each
 * corner's y. The divergence is sum_m g_m.(F_m - F_0), with g the gradients.
 * Parameters: y, the cells' nodes, volumes, their end, gradients, rate, the flux along each axis.
 */
export function linearCellResidualKernel(d: number, stride: number): string {
  const lanes = lanesFor(stride), { count, load, loadSplat, multiplyAdd, apply } = lanes, corners = d + 1;
  const at = (array: string, a: number): string => plus(get(array), get(`node${a}`));
  const register = (r: number): string =>
    set(
      "sum",
      apply(
        "mul",
        get("share"),
        range(corners).map((a) => load(at("rate", a), r)).reduce((x, y) => apply("add", x, y)),
      ),
    ) +
    unroll(d, (axis) =>
      set("first", load(at(`flux${axis}`, 0), r)) +
      unroll(d, (m) =>
        set(
          "sum",
          multiplyAdd(
            get(`g${m * d + axis}`),
            apply("sub", load(at(`flux${axis}`, m + 1), r), get("first")),
            get("sum"),
          ),
        ))) +
    set("sum", apply("mul", get("weight"), apply("abs", get("sum")))) +
    unroll(corners, (a) => lanes.store(at("y", a), r, apply("add", get("sum"), load(at("y", a), r))));
  const cell = unroll(corners, (a) => set(`node${a}`, times(loadInt(get("nodes"), 4 * a), 8 * stride))) +
    unroll(d * d, (k) => set(`g${k}`, loadSplat(get("gradients"), 8 * k))) +
    set("weight", apply("mul", get("share"), loadSplat(get("volumes")))) + unroll(count, register) +
    advance("nodes", 4 * corners) + advance("volumes", 8) + advance("gradients", 8 * d * d);
  return `${params("i32", ["y", "nodes", "volumes", "end", "gradients", "rate"])}
    ${params("i32", numbered("flux", d))} ${locals("i32", numbered("node", corners))}
    ${locals(lanes.type, ["share", "weight", "sum", "first", ...numbered("g", d * d)])}
    ${set("share", lanes.splat(`(f64.const ${1 / corners})`))} ${whileBelow(get("volumes"), get("end"), cell)}`;
}
