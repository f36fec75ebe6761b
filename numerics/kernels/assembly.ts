import { nodeAddress } from "./row_loop.ts";
import {
  advance,
  get,
  lanesFor,
  loadInt,
  locals,
  numbered,
  params,
  plus,
  set,
  times,
  unroll,
  whileBelow,
} from "./wat.ts";

const { load, store, apply } = lanesFor(1);

/** How a cell's own numbers give one multiplier for each reference matrix. */
export interface Multipliers {
  /** The numbers that each cell has. */
  readonly stride: number;
  /** For each matrix, a sum of products of those numbers, which are given by their places. */
  readonly sums: readonly (readonly (readonly number[])[])[];
}

/** One matrix, times 1. */
export const NO_MULTIPLIERS: Multipliers = { stride: 0, sums: [[[]]] };

/**
 * Adds each cell's factor times a sum of reference matrices, which lie one after another, into a sparse matrix.
 * Parameters: the values, the cells' slots, the factors, their end, the reference matrices, the cells' numbers.
 */
export function assemblyKernel(size: number, { stride, sums }: Multipliers): string {
  const factors = numbered("factor", sums.length);
  const sum = (terms: string[]): string => terms.reduce((a, b) => apply("add", a, b));
  const entry = (b: number): string =>
    sum([
      ...factors.map((factor, t) => apply("mul", get(factor), load(get("row"), t * size * size + b))),
      load(get("slot"), 0),
    ]);
  const row = unroll(
    size,
    (b) => set("slot", nodeAddress("values", loadInt(get("slots"), 4 * b), 1)) + store(get("slot"), 0, entry(b)),
  );
  const product = (places: readonly number[]): string =>
    places.reduce((text, k) => apply("mul", text, load(get("numbers"), k)), load(get("factors"), 0));
  const cell = unroll(sums.length, (t) => set(factors[t], sum(sums[t].map(product)))) + set("row", get("reference")) +
    whileBelow(get("row"), get("referenceEnd"), row + advance("slots", 4 * size) + advance("row", 8 * size));
  const unlessEmpty = `(if (f64.ne ${load(get("factors"), 0)} (f64.const 0)) (then ${cell}) (else ${
    advance("slots", 4 * size * size)
  }))`;
  return `${params("i32", ["values", "slots", "factors", "end", "reference", "numbers"])}
    ${locals("i32", ["slot", "row", "referenceEnd"])} ${locals("f64", factors)}
    ${set("referenceEnd", plus(get("reference"), times("(i32.const 8)", size * size)))}
    ${whileBelow(get("factors"), get("end"), unlessEmpty + advance("factors", 8) + advance("numbers", 8 * stride))}`;
}

/**
 * Each cell's volume times the mean of a nodal field over its nodes. Returns the largest mean.
 * Parameters: the result, its end, the cells' nodes, the volumes, the field.
 */
export function cellMeanKernel(size: number): string {
  const addNode = (a: number): string =>
    set("mean", apply("add", get("mean"), load(nodeAddress("x", loadInt(get("nodes"), 4 * a), 1), 0)));
  const cell = set("mean", "(f64.const 0)") + unroll(size, addNode) +
    set("mean", apply("mul", get("mean"), `(f64.const ${1 / size})`)) +
    `(if (f64.gt ${get("mean")} ${get("largest")}) (then ${set("largest", get("mean"))}))` +
    store(get("y"), 0, apply("mul", get("mean"), load(get("volumes"), 0)));
  const next = advance("y", 8) + advance("volumes", 8) + advance("nodes", 4 * size);
  return `${params("i32", ["y", "end", "nodes", "volumes", "x"])} (result f64) ${locals("f64", ["mean", "largest"])}
    ${whileBelow(get("y"), get("end"), cell + next)} ${get("largest")}`;
}
