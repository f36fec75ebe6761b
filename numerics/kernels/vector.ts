import { advance, get, lanesFor, locals, numbered, params, plus, range, set, unroll, whileBelow } from "./wat.ts";

const pair = lanesFor(2);

/** y = f0 x0 + f1 x1 + ..., two numbers at a time. Parameters: y, the length in bytes, then x and f for each term. */
export function combineKernel(terms: number): string {
  const input = (t: number): string => pair.load(plus(get(`x${t}`), get("at")), 0);
  const sum = range(terms).slice(1).reduce(
    (partial, t) => pair.multiplyAdd(get(`scale${t}`), input(t), partial),
    pair.apply("mul", get("scale0"), input(0)),
  );
  return `${params("i32", ["y", "bytes"])} ${unroll(terms, (t) => `(param $x${t} i32) (param $f${t} f64)`)}
    (local $at i32) ${locals("v128", numbered("scale", terms))}
    ${unroll(terms, (t) => set(`scale${t}`, pair.splat(get(`f${t}`))))}
    ${whileBelow(get("at"), get("bytes"), pair.store(plus(get("y"), get("at")), 0, sum) + advance("at", 16))}`;
}

/** The sum of x y. Parameters: x, its end, y. */
export function dotKernel(): string {
  const one = lanesFor(1), block = lanesFor(8);
  const accumulate = (name: string, lanes: typeof one, r: number): string =>
    set(name, lanes.multiplyAdd(lanes.load(get("x"), r), lanes.load(get("y"), r), get(name)));
  const step = (bytes: number): string => advance("x", bytes) + advance("y", bytes);
  const total = numbered("sum", block.count).map(get).reduce((a, b) => pair.apply("add", a, b));
  return `${params("i32", ["x", "end", "y"])} (result f64) (local $rest f64)
    ${locals("v128", numbered("sum", block.count))}
    ${
    whileBelow(
      plus(get("x"), "(i32.const 56)"),
      get("end"),
      unroll(block.count, (r) => accumulate(`sum${r}`, block, r)) + step(64),
    )
  }
    ${whileBelow(get("x"), get("end"), accumulate("rest", one, 0) + step(8))} ${set("sum0", total)}
    (f64.add ${get("rest")} (f64.add (f64x2.extract_lane 0 ${get("sum0")}) (f64x2.extract_lane 1 ${get("sum0")})))`;
}

/**
 * For each component of x, its weighted sum, its largest value and its largest negated value, as three rows of an even
 * length at `out`. Parameters: x, its end, the weights, out.
 */
export function statisticsKernel(stride: number): string {
  const { count, load, loadSplat, store, multiplyAdd } = lanesFor(Math.max(2, stride));
  const read = (r: number): string => stride === 1 ? loadSplat(get("x")) : load(get("x"), r);
  const node = set("weight", loadSplat(get("weights"))) +
    unroll(
      count,
      (r) =>
        set("value", read(r)) + set(`sum${r}`, multiplyAdd(get("weight"), get("value"), get(`sum${r}`))) +
        set(`high${r}`, `(f64x2.pmax ${get(`high${r}`)} ${get("value")})`) +
        set(`low${r}`, `(f64x2.pmin ${get(`low${r}`)} ${get("value")})`),
    );
  return `${params("i32", ["x", "end", "weights", "out"])}
    ${locals("v128", ["weight", "value", ...["sum", "high", "low"].flatMap((name) => numbered(name, count))])}
    ${unroll(count, (r) => set(`high${r}`, read(r)) + set(`low${r}`, read(r)))}
    ${whileBelow(get("x"), get("end"), node + advance("x", 8 * stride) + advance("weights", 8))}
    ${
    unroll(count, (r) =>
      store(get("out"), r, get(`sum${r}`)) + store(get("out"), count + r, get(`high${r}`)) +
      store(get("out"), 2 * count + r, `(f64x2.neg ${get(`low${r}`)})`))
  }`;
}
