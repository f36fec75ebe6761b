import { nodeAddress } from "./row_loop.ts";
import { advance, get, int, lanesFor, loadInt, locals, numbered, params, plus, set } from "./wat.ts";
import { times, unroll, whileBelow } from "./wat.ts";

/** The shape of a product with the matrices that some cells have of their own. */
export interface OwnProductShape {
  /** The nodes of a cell. */
  readonly size: number;
  /** The numbers that it works on at each node, and the distances between nodes in x and in y. */
  readonly width: number;
  readonly inputStride: number;
  readonly outputStride: number;
  readonly scalesRows: boolean;
  readonly scalesColumns: boolean;
}

/**
 * For each listed cell, adds f times its weight, its matrix and x at its nodes to y at its nodes.
 * Parameters: y, the list, its end, the cells' nodes, their weights, the matrices, x, the rows' and columns' scales, f.
 */
export function ownProductKernel(shape: OwnProductShape): string {
  const { size, width, inputStride, outputStride, scalesRows, scalesColumns } = shape;
  const lanes = lanesFor(width), { count, load, loadSplat, multiplyAdd, apply } = lanes;
  const scaled = (isScaled: boolean, scales: string, value: string): string =>
    isScaled ? apply("mul", value, loadSplat(nodeAddress(scales, get("node"), 1))) : value;
  const gather = (b: number): string =>
    set("node", loadInt(get("own"), 4 * b)) + set("address", nodeAddress("x", get("node"), inputStride)) +
    set("entry", scaled(scalesColumns, "columnScales", get("weight"))) +
    unroll(count, (r) => set(`x${b * count + r}`, apply("mul", get("entry"), load(get("address"), r))));
  // Two sets of sums, taking turns, hide the latency of the multiply-add.
  const sum = (b: number, r: number): string => `sum${b % 2 * count + r}`;
  const row = unroll(2 * count, (k) => set(`sum${k}`, lanes.zero)) +
    unroll(size, (b) =>
      set("entry", loadSplat(get("matrices"), 8 * b)) +
      unroll(count, (r) => set(sum(b, r), multiplyAdd(get("entry"), get(`x${b * count + r}`), get(sum(b, r)))))) +
    set("node", loadInt(get("own"))) + set("address", nodeAddress("y", get("node"), outputStride)) +
    unroll(count, (r) => {
      const result = scaled(scalesRows, "rowScales", apply("add", get(sum(0, r)), get(sum(1, r))));
      return lanes.store(get("address"), r, apply("add", load(get("address"), r), result));
    }) + advance("own", 4) + advance("matrices", 8 * size);
  const cell = set("node", loadInt(get("list"))) + set("own", plus(get("nodes"), times(get("node"), 4 * size))) +
    set("last", plus(get("own"), int(4 * size))) +
    set("weight", apply("mul", lanes.splat(get("f")), loadSplat(nodeAddress("weights", get("node"), 1)))) +
    unroll(size, gather) + whileBelow(get("own"), get("last"), row) + advance("list", 4);
  return `${params("i32", ["y", "list", "end", "nodes", "weights", "matrices", "x", "rowScales", "columnScales"])}
    (param $f f64) ${locals("i32", ["node", "own", "last", "address"])}
    ${locals(lanes.type, ["weight", "entry", ...numbered("sum", 2 * count), ...numbered("x", size * count)])}
    ${whileBelow(get("list"), get("end"), cell)}`;
}
