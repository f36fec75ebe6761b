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

/** For each vertex of a cell and each barycentric direction: the derivative there of every basis function. */
export type VertexSlopes = readonly (readonly (readonly number[])[])[];

/**
 * Adds each cell's gradient of x at each of its vertices to that node's sums, one for each axis, and its square to the
 * node's squares. It counts the cells too.
 * Parameters: x, the cells' nodes, their end, the cells' gradients, counts, squares, the sums.
 */
export function vertexGradientKernel(slopes: VertexSlopes, stride: number): string {
  const lanes = lanesFor(stride), { load, store, apply, multiplyAdd, zero } = lanes, scalar = lanesFor(1);
  const d = slopes[0].length,
    size = slopes[0][0].length,
    at = (array: string, a: number): string => plus(get(array), get(`node${a}`));
  const dot = (terms: [string, string][]): string => terms.reduce((sum, [a, b]) => multiplyAdd(a, b, sum), zero);
  // Differences from the vertex make the gradient of a uniform field exactly zero.
  const gradientAt = (k: number, r: number): string =>
    set("own", load(at("x", k), r)) +
    unroll(d, (m) =>
      set(
        `along${m}`,
        dot(
          range(size).filter((a) => a !== k && Math.abs(slopes[k][m][a]) > 1e-12).map((a) => [
            lanes.splat(`(f64.const ${slopes[k][m][a]})`),
            apply("sub", load(at("x", a), r), get("own")),
          ]),
        ),
      )) +
    unroll(d, (axis) => set(`slope${axis}`, dot(range(d).map((m) => [get(`g${m * d + axis}`), get(`along${m}`)])))) +
    set("square", dot(range(d).map((axis) => [get(`slope${axis}`), get(`slope${axis}`)])));
  const addTo = (array: string, value: string, k: number, r: number): string =>
    store(at(array, k), r, apply("add", get(value), load(at(array, k), r)));
  const vertex = (k: number, r: number): string =>
    (k === 0 || size > d + 1 ? gradientAt(k, r) : "") + addTo("squares", "square", k, r) +
    unroll(d, (axis) => addTo(`sums${axis}`, `slope${axis}`, k, r));
  const count = (k: number): string =>
    set("count", plus(get("counts"), times(loadInt(get("nodes"), 4 * k), 8))) +
    scalar.store(get("count"), 0, scalar.apply("add", scalar.load(get("count"), 0), "(f64.const 1)"));
  const cell = unroll(size, (a) => set(`node${a}`, times(loadInt(get("nodes"), 4 * a), 8 * stride))) +
    unroll(d * d, (k) => set(`g${k}`, lanes.loadSplat(get("gradients"), 8 * k))) +
    unroll(lanes.count, (r) => unroll(d + 1, (k) => vertex(k, r))) + unroll(d + 1, count) +
    advance("nodes", 4 * size) + advance("gradients", 8 * d * d);
  return `${params("i32", ["x", "nodes", "end", "gradients", "counts", "squares", ...numbered("sums", d)])}
    ${locals("i32", ["count", ...numbered("node", size)])}
    ${locals(lanes.type, ["own", "square", ...numbered("along", d), ...numbered("slope", d), ...numbered("g", d * d)])}
    ${whileBelow(get("nodes"), get("end"), cell)}`;
}
