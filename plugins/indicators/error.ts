import { checkOptions, type Field, type Hooks, type Plugin, rules, type Simulation } from "../../toolkit.ts";
import { scaledPrimitives } from "./scaled_primitives.ts";
import { spreadMeter } from "./spread.ts";

/** Options of {@linkcode errorIndicator}. */
export interface ErrorIndicatorOptions {
  /** The estimated error that coarse cells may add, as a share of that of the finest uniform mesh. The default is 0.1. */
  excess?: number;
}

/** A density or pressure whose logarithm has a larger error is not resolved, however thin the gas. */
const UNRESOLVED = 0.05;
/** A smaller error is round-off. */
const NEGLIGIBLE = 1e-11;
/** If the mesh would have more than this share of the finest one's nodes, changing it costs more than it saves. */
const NEARLY_ALL = 0.6;
/** Wishes are counted in so many bins to a level. */
const BINS = 16;
/** The bins go this many levels to each side of an error of 1 on a base cell of the domain's size. */
const SPAN = 48;

/**
 * The offset to add to each `urgency` to make it a level. With q = p + 1, an error e on level l is e 2^(-q (m - l)) on
 * level m, at the cost of 2^(d m) nodes. The fewest nodes for a total error then have m = log2(e V) / (q + d) + offset,
 * where V is the volume of a cell, and both are those of the base. `errors` and `nodes` are by bin, on the finest level.
 */
function offsetFor({ space, scenario: { adapt = 0 } }: Simulation, errors: Float64Array, excess: number): number {
  const allowed = (1 + excess) * errors.reduce((a, b) => a + b);
  const totalAt = (offset: number): number =>
    errors.reduce(
      (sum, error, bin) =>
        error ? sum + error * 2 ** ((space.degree + 1) * (adapt - levelOf(bin, offset, adapt))) : sum,
      0,
    );
  let tooLow = -SPAN, enough = SPAN + adapt;
  while (enough - tooLow > 1 / BINS) {
    const offset = (tooLow + enough) / 2;
    if (totalAt(offset) <= allowed) enough = offset;
    else tooLow = offset;
  }
  return enough;
}

function levelOf(bin: number, offset: number, finest: number): number {
  return Math.max(0, Math.min(finest, Math.ceil((bin + 0.5) / BINS - SPAN + offset)));
}

function errorHooks(sim: Simulation, excess: number): Hooks {
  const { space: { dimension: d, degree, owned, whole }, scenario: { adapt: finest = 0 }, comm } = sim,
    order = degree + 1;
  let measure: (() => Float64Array[]) | undefined;
  function prepare(): () => Float64Array[] {
    const { width, split, fill } = scaledPrimitives(sim), spread = spreadMeter(sim, split);
    return () => {
      using values: Field & Disposable = sim.borrow(width);
      fill(values);
      return spread(values);
    };
  }
  return {
    indicate(wanted, present) {
      const [overall, local] = (measure ??= prepare())(), { mass } = sim.operators.subMesh;
      const bins = 2 * SPAN * BINS, sums = new Float64Array(2 * bins + 1);
      for (let node = 0; node < owned; node++) {
        const growth = Math.exp(Math.LN2 * (finest - present[node])),
          nodes = d === 1 ? growth : d === 2 ? growth * growth : growth * growth * growth;
        sums[2 * bins] += nodes;
        wanted[node] = -Infinity;
        if (!(overall[node] > NEGLIGIBLE)) continue;
        const error = overall[node] * mass[node] / whole.volume;
        wanted[node] = Math.log2(error) / (order + d) + present[node];
        const bin = Math.max(0, Math.min(bins - 1, Math.floor((wanted[node] + SPAN) * BINS)));
        sums[bin] += error / (growth * growth * (order > 2 ? growth : 1) * (order > 3 ? growth : 1));
        sums[bins + bin] += nodes;
      }
      comm.reduce(sums, "sum");
      const offset = offsetFor(sim, sums.subarray(0, bins), excess);
      for (let node = 0; node < owned; node++) {
        wanted[node] += offset;
        if (local[node] > NEGLIGIBLE) {
          wanted[node] = Math.max(wanted[node], present[node] + Math.log2(local[node] / UNRESOLVED) / order);
        }
      }
    },
  };
}

/**
 * The default indicator. It estimates the error of interpolating the solution, and asks for the fewest nodes that bring
 * its integral near that of the finest uniform mesh. So it needs no threshold, and follows jumps and smooth features alike.
 */
export function errorIndicator(options: ErrorIndicatorOptions = {}): Plugin {
  checkOptions("error", options, { excess: rules.positive });
  const { excess = 0.1 } = options;
  return { name: "error", role: "indicator", options: { excess }, setup: (sim) => errorHooks(sim, excess) };
}
