// A small dense matrix times the numbers at a cell's nodes.
import { advance, get, int, lanesFor, locals, numbered, plus, set, unroll, whileBelow } from "./wat.ts";

/** For each row a: y[a] += sum_b matrix[a][b] x_b, with the addresses of the x in `$node0` and so on. `$y` moves on. */
export function blockProduct(rows: number, columns: number, stride: number, adds: boolean): string {
  const lanes = lanesFor(stride), { count, load, loadSplat, multiplyAdd, apply } = lanes;
  // Two sets of sums, taking turns, hide the latency of the multiply-add.
  const sum = (b: number, r: number): string => `sum${b % 2 * count + r}`;
  const row = unroll(count, (r) => set(sum(0, r), adds ? load(get("y"), r) : lanes.zero) + set(sum(1, r), lanes.zero)) +
    unroll(columns, (b) =>
      set("entry", loadSplat(get("row"), 8 * b)) +
      unroll(count, (r) => set(sum(b, r), multiplyAdd(get("entry"), load(get(`node${b}`), r), get(sum(b, r)))))) +
    unroll(count, (r) => lanes.store(get("y"), r, apply("add", get(sum(0, r)), get(sum(1, r))))) +
    advance("y", 8 * stride) + advance("row", 8 * columns);
  return set("row", get("matrix")) + whileBelow(get("row"), plus(get("matrix"), int(8 * rows * columns)), row);
}

/** The locals that it needs. */
export const blockLocals = (columns: number, stride: number): string =>
  locals("i32", ["row", ...numbered("node", columns)]) +
  locals(lanesFor(stride).type, ["entry", ...numbered("sum", 2 * lanesFor(stride).count)]);
