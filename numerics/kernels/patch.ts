import { nodeAddress, ROW_PARAMS, type RowKind, rowLoop } from "./row_loop.ts";
import { get, lanesFor, locals, numbered, params, set, unroll } from "./wat.ts";

/** y is the largest x, the smallest, or their difference, among a row's columns. Parameters: the pattern's, y, x. */
export function patchKernel(
  stride: number,
  outputStride: number,
  what: "max" | "min" | "range",
  kinds: readonly RowKind[],
): string {
  // Even a single number goes through a vector register, whose minimum and maximum are one instruction each.
  const lanes = lanesFor(Math.max(2, stride)), { count, load, loadSplat, store, apply } = lanes;
  const read = (address: string, r: number): string => stride === 1 ? loadSplat(address) : load(address, r);
  const result = (r: number): string =>
    what === "range" ? apply("sub", get(`high${r}`), get(`low${r}`)) : get(what === "max" ? `high${r}` : `low${r}`);
  const rows = rowLoop({
    matrices: 0,
    lanes,
    rowPointers: { y: 8 * outputStride, own: 8 * stride },
    begin: unroll(count, (r) => set(`high${r}`, read(get("own"), r)) + set(`low${r}`, get(`high${r}`))),
    entry: (_, column) =>
      set("node", nodeAddress("x", column, stride)) +
      unroll(count, (r) =>
        set("value", read(get("node"), r)) +
        (what !== "min" ? set(`high${r}`, `(f64x2.pmax ${get(`high${r}`)} ${get("value")})`) : "") +
        (what !== "max" ? set(`low${r}`, `(f64x2.pmin ${get(`low${r}`)} ${get("value")})`) : "")),
    end: stride === 1
      ? `(v128.store64_lane 0 ${get("y")} ${result(0)})`
      : unroll(count, (r) => store(get("y"), r, result(r))),
  }, kinds);
  return `${ROW_PARAMS} ${params("i32", ["y", "x"])} ${rows.locals} ${locals("i32", ["node", "own"])}
    ${locals("v128", ["value", ...numbered("high", count), ...numbered("low", count)])}
    ${set("own", get("x"))} ${rows.loop}`;
}
