import { nodeAddress } from "./row_loop.ts";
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
  range,
  set,
  times,
  unroll,
  whileBelow,
} from "./wat.ts";

/** The sizes that a residual kernel is made for. */
export interface ResidualShape {
  readonly dimension: number;
  /** Nodes in a cell. */
  readonly size: number;
  readonly stride: number;
  /** Sample points in a cell. */
  readonly samples: number;
  /** The nodes that receive a share of each sample. */
  readonly receivers: number;
}

/**
 * Samples |rate + div flux| in every cell and adds it, times the cell's volume, to the nodes of y.
 * For each sample, `table` holds each node's value and slopes and then the receivers' shares, and `receivers` holds
 * the receivers' numbers in the cell.
 * Parameters: y, the cells' nodes, volumes, their end, gradients, table, receivers, rate, the flux along each axis.
 */
export function cellResidualKernel({ dimension, size, stride, samples, receivers }: ResidualShape): string {
  const lanes = lanesFor(stride), { count, load, loadSplat, multiplyAdd, apply } = lanes;
  const basisBytes = 8 * size * (dimension + 1), sampleBytes = basisBytes + 8 * receivers;
  const accumulate = (array: string, factor: string): string =>
    set("factor", factor) + set("node", plus(get(array), get("offset"))) +
    unroll(count, (r) => set(`sum${r}`, multiplyAdd(get("factor"), load(get("node"), r), get(`sum${r}`))));
  const gradient = (m: number, axis: number): string => loadSplat(get("gradients"), 8 * (m * dimension + axis));
  const slopeAlong = (axis: number): string =>
    range(dimension).slice(1).reduce(
      (partial, m) => multiplyAdd(get(`slope${m}`), gradient(m, axis), partial),
      apply("mul", get("slope0"), gradient(0, axis)),
    );
  const gather = (a: number): string =>
    set("offset", times(loadInt(get("nodes"), 4 * a), 8 * stride)) +
    accumulate("rate", loadSplat(get("sample"), 8 * a * (dimension + 1))) +
    unroll(dimension, (m) => set(`slope${m}`, loadSplat(get("sample"), 8 * (a * (dimension + 1) + m + 1)))) +
    unroll(dimension, (axis) => accumulate(`flux${axis}`, slopeAlong(axis)));
  const scatter = (k: number): string =>
    set("node", nodeAddress("y", loadInt(plus(get("nodes"), times(loadInt(get("receiver"), 4 * k), 4))), stride)) +
    set("factor", apply("mul", loadSplat(get("volumes")), loadSplat(get("sample"), basisBytes + 8 * k))) +
    unroll(count, (r) => lanes.store(get("node"), r, multiplyAdd(get("factor"), get(`sum${r}`), load(get("node"), r))));
  const sample = unroll(count, (r) => set(`sum${r}`, lanes.zero)) + unroll(size, gather) +
    unroll(count, (r) => set(`sum${r}`, apply("abs", get(`sum${r}`)))) + unroll(receivers, scatter) +
    advance("sample", sampleBytes) + advance("receiver", 4 * receivers);
  const cell = set("sample", get("table")) + set("receiver", get("receivers")) +
    whileBelow(get("sample"), plus(get("table"), int(samples * sampleBytes)), sample) +
    advance("nodes", 4 * size) + advance("volumes", 8) + advance("gradients", 8 * dimension * dimension);
  return `${params("i32", ["y", "nodes", "volumes", "end", "gradients", "table", "receivers", "rate"])}
    ${params("i32", numbered("flux", dimension))} ${locals("i32", ["sample", "receiver", "offset", "node"])}
    ${locals(lanes.type, ["factor", ...numbered("sum", count), ...numbered("slope", dimension)])}
    ${whileBelow(get("volumes"), get("end"), cell)}`;
}

/**
 * The same for linear cells and one sample at the centre, which each corner receives alike. The divergence is then
 * sum_m g_m.(F_m - F_0), with g the gradients. Parameters: the same, of which the table and the receivers are not read.
 */
export function linearCellResidualKernel({ dimension: d, stride }: ResidualShape): string {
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
  return `${params("i32", ["y", "nodes", "volumes", "end", "gradients", "table", "receivers", "rate"])}
    ${params("i32", numbered("flux", d))} ${locals("i32", numbered("node", corners))}
    ${locals(lanes.type, ["share", "weight", "sum", "first", ...numbered("g", d * d)])}
    ${set("share", lanes.splat(`(f64.const ${1 / corners})`))} ${whileBelow(get("volumes"), get("end"), cell)}`;
}
