// The passes of the bounds over all nodes. With f a limit's function, everything here is a lower bound on f.
import { type Field, type Formula, formula, type Simulation } from "../../toolkit.ts";
import type { Flow } from "../equations/flow.ts";
import { cappedOf, type Limit } from "./limits.ts";

/** The bounds move this many times as far as compression and sources explain, which wins used slack back. */
export const SURPLUS = 1.5;
/** The ratio of neighbouring values at a strong jump. */
export const JUMP = 4;
/** A temperature stays below this many times its old value plus the wave speed squared. */
const HOTTEST = 2;
/** A wave speed stays below its neighbours' greatest, plus this share of the speed of sound. */
const SPEED_SLACK = 0.01;

/** The fields of the bounds. The first four have a component for each limit. */
export interface BoundFields {
  /** The share of the slack that is used up: at the start of the step, and by its result. */
  readonly usedBefore: Field;
  readonly used: Field;
  /** The bounds that each node offers its neighbours. */
  readonly offered: Field;
  /** The least that its neighbours offer a node. The ceilings follow, as bounds on their quantities' negatives. */
  readonly lowest: Field;
  /** The quantities of the step's result, and how many bounds each node breaks. */
  readonly values: Field;
  readonly faults: Field;
}

/** A `range` has an entry for each limit: that of its quantity over the domain, if that is a tracer. */
export interface BoundFormulas {
  /** Is given `dt` and `range`, and sets `offered`. */
  readonly offer: Formula;
  /** Sets the ceilings, and counts the nodes at strong `jumps`. */
  readonly finish: Formula;
  /** Is given `range`, sets `used` and `faults`, and sums those as `broken`. */
  readonly examine: Formula;
}

const LIMIT = `
  f = factor * q
  slack = share * (isTracer ? range : abs(f))`;

// Compression raises the upper bounds. Expansion lowers the lower ones, less and less near their contrast.
const OFFER = `${LIMIT}
  growth = SURPLUS * dt * expansion
  ratio = densest / rho
  fading = max(0, min(1, (contrast - ratio) * (2 / (contrast - 1))))
  start = f - (1 - used) * slack
  offered = power > 0 ? isUpper ? start * (1 - power * min(0, growth)) : start / (1 + power * max(0, growth) * fading) : start`;

const FINISH = `
  jumps += highSign * high > JUMP * low ? 1 : 0
  ceiling = isSpeed ? -lambda - SPEED_SLACK * max(0, capped - sqrt(dot(u, u))) : -HOTTEST * (capped + lambda^2)`;

const EXAMINE = `${LIMIT}
  margin = f - floor
  used = margin >= slack ? 0 : margin > 0 ? 1 - margin / slack : 1
  faults = sum(margin >= 0 ? 0 : 1) + sum(-capped >= ceiling ? 0 : 1) + sum(positive > 0 ? 0 : 1)
  broken += faults`;

export function boundFormulas(
  { operators, waveSpeed }: Simulation,
  flow: Flow,
  limits: readonly Limit[],
  { usedBefore, used, offered, lowest, values, faults }: BoundFields,
): BoundFormulas {
  const { list } = flow.quantities, old = flow.values, capped = cappedOf(flow.quantities);
  const ceiling = lowest.components(limits.length, capped.length);
  const limitsOn = (field: Field) => ({
    q: limits.map(({ k }) => field.component(k)),
    factor: limits.map(({ sign, isPressure }) => isPressure ? field.component(0) : sign),
    share: limits.map(({ slack }) => slack),
    isTracer: limits.map(({ quantity }) => quantity.isTracer),
  });
  // A temperature has no upper bound from the neighbours, so its own value stands in.
  const spans = limits.flatMap(({ k, sign, isPressure, quantity: { isPositive, kind } }, n) => {
    if (!isPositive || isPressure || sign < 0) return [];
    const [high, highSign] = kind === "temperature" ? [old.component(k), 1] : [lowest.component(n + 1), -1];
    return { low: lowest.component(n), high, highSign };
  });
  return {
    offer: formula(operators, OFFER, {
      ...limitsOn(old),
      SURPLUS,
      power: limits.map(({ power }) => power),
      contrast: limits.map(({ contrast }) => contrast),
      isUpper: limits.map(({ sign }) => sign < 0),
      rho: old.component(0),
      densest: flow.densities.component(0),
      expansion: flow.expansion,
      used: usedBefore,
      offered,
    }),
    finish: formula(operators, FINISH, {
      ...{ JUMP, HOTTEST, SPEED_SLACK, ceiling, u: flow.velocity, lambda: waveSpeed },
      low: spans.map(({ low }) => low),
      high: spans.map(({ high }) => high),
      highSign: spans.map(({ highSign }) => highSign),
      capped: capped.map((k) => old.component(k)),
      isSpeed: capped.map((k) => list[k].kind === "speed"),
    }),
    examine: formula(operators, EXAMINE, {
      ...limitsOn(values),
      ...{ used, faults, ceiling },
      floor: lowest.components(0, limits.length),
      capped: capped.map((k) => values.component(k)),
      positive: list.flatMap(({ isPositive }, k) => isPositive ? values.component(k) : []),
    }),
  };
}
