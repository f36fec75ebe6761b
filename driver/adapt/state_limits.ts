import type { Simulation } from "../../core/plugin.ts";
import { statisticsMeter } from "../../numerics/fem/statistics.ts";
import type { Limits } from "../../numerics/refinement/patch_bounds.ts";
import { Quantities } from "../../plugins/equations/quantities.ts";
import { limitsOf } from "../../plugins/limiter/limits.ts";

/** The share of the limiter's slack that a change of mesh may use. Without any, noise in one variable would flatten all. */
const SLACK_SHARE = 0.5;
const TRACER_SHARE = 0.1;
/** A uniform tracer has no range, and round-off must not count as an overshoot. */
const ROUND_OFF = 1e-12;

/** The least and the greatest value of each quantity in the domain. Every rank must call it. */
function extremesOf(sim: Simulation, quantities: Quantities): [low: number, high: number][] {
  using values = sim.borrow(quantities.list.length);
  quantities.measure(sim.state, values, 0, sim.space.owned);
  const { lowest, highest } = statisticsMeter(sim.operators, values)(values);
  return quantities.list.map((_, k) => [lowest[k], highest[k]]);
}

/** What the default limiter bounds, for a change of mesh to keep to. Every rank must call it. */
export function stateLimits(sim: Simulation): Limits {
  const quantities = new Quantities(sim), limits = limitsOf(quantities), values = new Float64Array(limits.length);
  const extremes = limits.some(({ quantity }) => quantity.isTracer) ? extremesOf(sim, quantities) : [];
  return {
    count: limits.length,
    of(u, at) {
      const all = quantities.of(u, at);
      for (let n = 0; n < limits.length; n++) {
        values[n] = (limits[n].isPressure ? all[0] : limits[n].sign) * all[limits[n].k];
      }
      return values;
    },
    floor(n, least) {
      const { slack, k, sign, quantity: { isTracer } } = limits[n];
      if (!isTracer) return least - SLACK_SHARE * slack * Math.abs(least);
      // Nothing damps a tracer's overshoot, so its range would creep from change to change.
      const [low, high] = extremes[k], end = Math.min(least, sign > 0 ? low : -high);
      return Math.max(end, least - TRACER_SHARE * slack * (high - low)) - ROUND_OFF * Math.max(-low, high);
    },
  };
}
