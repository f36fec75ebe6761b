import { blockLocals, blockProduct } from "./block_product.ts";
import { nodeAddress } from "./row_loop.ts";
import { advance, get, int, lanesFor, loadInt, locals, numbered, params, plus, set } from "./wat.ts";
import { times, unroll, whileBelow } from "./wat.ts";

/**
 * For each listed cell: samples R = V x0 + S1 x1 + S2 x2 + ..., and adds its volume times H |R| to its nodes. V and H are
 * the same for all cells, and each cell's own S follow one another. `work` has room for the samples and the nodes.
 * Parameters: the load, the list, its end, the cells' nodes, their volumes, V, the S, H, `work`, the x.
 */
export function curvedResidualKernel(dimension: number, size: number, samples: number, stride: number): string {
  const { count, load, store, apply, loadSplat, multiplyAdd } = lanesFor(stride), inputs = numbered("x", 1 + dimension);
  const nodeIn = (array: string, a: number): string => nodeAddress(array, loadInt(get("own"), 4 * a), stride);
  const sample = (x: string, t: number): string =>
    unroll(size, (b) => set(`node${b}`, nodeIn(x, b))) + set("y", get("work")) +
    set("matrix", get(t === 0 ? "values" : "slopes")) + blockProduct(samples, size, stride, t > 0) +
    (t === 0 ? "" : advance("slopes", 8 * samples * size));
  const sizes = unroll(samples * count, (k) => store(get("work"), k, apply("abs", load(get("work"), k))));
  const share = unroll(samples, (s) => set(`node${s}`, plus(get("work"), int(8 * stride * s)))) +
    set("matrix", get("shares")) + blockProduct(size, samples, stride, false);
  const scatter = (a: number): string =>
    set("y", nodeIn("load", a)) +
    unroll(count, (r) =>
      store(get("y"), r, multiplyAdd(get("entry"), load(get("work"), (samples + a) * count + r), load(get("y"), r))));
  const cell = set("own", plus(get("nodes"), times(loadInt(get("list")), 4 * size))) + inputs.map(sample).join(" ") +
    sizes + share +
    set("entry", loadSplat(nodeAddress("volumes", loadInt(get("list")), 1))) + unroll(size, scatter) +
    advance("list", 4);
  return `${params("i32", ["load", "list", "end", "nodes", "volumes", "values", "slopes", "shares", "work", ...inputs])}
    ${locals("i32", ["own", "y", "matrix"])} ${blockLocals(Math.max(size, samples), stride)}
    ${whileBelow(get("list"), get("end"), cell)}`;
}
