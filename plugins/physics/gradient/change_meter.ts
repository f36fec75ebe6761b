import { type Field, type Simulation, statisticsMeter } from "../../../toolkit.ts";
import { FLOOR_SHARE, variationMeter } from "../../viscosity/variation.ts";
import type { Term } from "./term.ts";

/** A variation below this share of a quantity's size is round-off. */
const ROUND_OFF = 1e-10;
/** One below this share of what the most varied variable has, each by its size, may be the noise of the waves. */
const NOISE = 1e-3;

/**
 * Prepares to measure how far a term's quantities have moved from some earlier ones: the largest ratio, in L2, of the
 * change to the distance from the mean. Every rank must call the result.
 */
export function changeMeter(sim: Simulation, term: Term): (earlier: Field) => number {
  const { space: { owned, whole }, operators, comm } = sim,
    { mass } = operators.subMesh,
    { used, derived } = term.arrangement;
  const { data: now, stride } = term.quantities, measureVariation = variationMeter(sim);
  const measureMeans = statisticsMeter(operators, term.quantities), all = [...used, ...derived];
  return (earlier) => {
    const { mean } = measureMeans(earlier), { data: old } = earlier, sums = new Float64Array(3 * all.length);
    all.forEach(({ first, length }, k) => {
      let moved = 0, varied = 0, size = 0;
      for (let c = first; c < first + length; c++) {
        for (let node = 0, at = c; node < owned; node++, at += stride) {
          moved += mass[node] * (now[at] - old[at]) ** 2;
          varied += mass[node] * (old[at] - mean[c]) ** 2;
          size += mass[node] * old[at] ** 2;
        }
      }
      sums.set([moved, varied, size], 3 * k);
    });
    comm.reduce(sums, "sum");
    const variations = sim.largestSpeed > 0 ? measureVariation() : [];
    const activity = Math.min(
      1,
      Math.max(0, ...variations.map(({ deviation, floor }) => FLOOR_SHARE * deviation / floor || 0)),
    );
    return Math.max(...all.map(({ name }, k) => {
      const [moved, varied, own] = sums.subarray(3 * k, 3 * k + 3).map((sum) => Math.sqrt(sum / whole.volume));
      const size = name === "u" ? Math.max(own, sim.largestSpeed) : own;
      return moved === 0 || varied === 0 ? 0 : moved / (varied + (ROUND_OFF + NOISE * activity) * size);
    }));
  };
}
