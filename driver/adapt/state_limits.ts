import type { Simulation } from "../../core/plugin.ts";
import { statisticsMeter } from "../../numerics/fem/statistics.ts";
import type { Limits } from "../../numerics/refinement/patch_bounds.ts";
import { Quantities } from "../../plugins/equations/quantities.ts";
import { limitsOf } from "../../plugins/limiter/limits.ts";

/** The share of the limiter's slack that a change of mesh may use. Without any, it would clip every smooth peak. */
const SLACK_SHARE = 0.5;
/** A uniform tracer has no range, and round-off must not count as an overshoot. */
const ROUND_OFF = 1e-12;

/** The range of each quantity over the domain. Every rank must call it. */
function rangesOf(sim: Simulation, quantities: Quantities): number[] {
  using values = sim.borrow(quantities.list.length);
  quantities.measure(sim.state, values, 0, sim.space.owned);
  const { lowest, highest } = statisticsMeter(sim.operators, values)(values);
  return quantities.list.map((_, k) => Math.max(highest[k] - lowest[k], ROUND_OFF * Math.abs(highest[k])));
}

/** What the default limiter bounds, for a change of mesh to keep to. Every rank must call it. */
export function stateLimits(sim: Simulation): Limits {
  const quantities = new Quantities(sim), limits = limitsOf(quantities), values = new Float64Array(limits.length);
  const ranges = limits.some(({ quantity }) => quantity.isTracer) ? rangesOf(sim, quantities) : [];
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
      const { slack, k, sign, quantity: { isTracer, isPositive } } = limits[n];
      const floor = least - SLACK_SHARE * slack * (isTracer ? ranges[k] : Math.abs(least));
      return isPositive && sign > 0 && least > 0 ? Math.max(floor, least / 2) : floor;
    },
  };
}
