// The passes of the bounds over all nodes. With f a limit's function, everything here is a lower bound on f.
import type { Field } from "../../numerics/linalg/field.ts";
import { compileFormulas, componentsOf, type Formulas, linesOf, sumOf } from "../../numerics/linalg/formula.ts";
import type { Simulation } from "../../core/simulation.ts";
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

/** Each takes the tracers' ranges as its last parameters. */
export interface BoundFormulas {
  /** Takes the step's size, and sets `offered`. */
  readonly offer: Formulas;
  /** Sets the ceilings, and counts the nodes at strong jumps. */
  readonly finish: Formulas;
  /** Sets `used` and `faults`, and sums the faults. */
  readonly examine: Formulas;
}

export function boundFormulas(
  sim: Simulation,
  flow: Flow,
  limits: readonly Limit[],
  fields: BoundFields,
): BoundFormulas {
  const { heap } = sim.operators.nodes, { list } = flow.quantities, count = limits.length;
  const ranges = list.flatMap(({ isTracer }, k) => isTracer ? [`range${k}`] : []);
  const capped = cappedOf(flow.quantities);
  const [old, lowest] = [componentsOf("q", flow.values), componentsOf("lowest", fields.lowest)];
  const define = ({ k, sign, isPressure, slack, quantity }: Limit): string =>
    `f = ${sign < 0 ? "-" : ""}q${k}${isPressure ? " * q0" : ""}
    slack = ${slack} * ${quantity.isTracer ? `range${k}` : "abs(f)"}`;
  // Compression raises the upper bounds. Expansion lowers the lower ones, less and less near their contrast.
  const moved = ({ sign, power, contrast }: Limit): string => {
    if (power === 0) return "";
    if (sign < 0) return `* (1 - ${power} * min(0, growth))`;
    return `/ (1 + ${power} * max(0, growth) * max(0, min(1, (${contrast} - ratio) * ${2 / (contrast - 1)})))`;
  };

  const offer = `growth = ${SURPLUS} * dt * expansion
    ratio = densest / q0
    ${linesOf(count, (n) => `${define(limits[n])} \n offered${n} = (f - (1 - used${n}) * slack) ${moved(limits[n])}`)}`;
  const jumps = limits.map(({ k, sign, isPressure, quantity }, n) => {
    if (!quantity.isPositive || isPressure || sign < 0) return "";
    return `jumps += ${quantity.kind === "temperature" ? `q${k}` : `-lowest${n + 1}`} > ${JUMP} * lowest${n} ? 1 : 0`;
  });
  const uSquared = sumOf(flow.velocity.width, (axis) => `u${axis} * u${axis}`);
  const ceilings = capped.map((k, n) =>
    `lowest${count + n} = ${
      list[k].kind === "speed"
        ? `-lambda - ${SPEED_SLACK} * max(0, q${k} - sqrt${uSquared})`
        : `-${HOTTEST} * (q${k} + lambda * lambda)`
    }`
  );
  const examine = `broken = 0
    ${
    linesOf(count, (n) =>
      `${define(limits[n])}
      margin = f - lowest${n}
      used${n} = margin >= slack ? 0 : margin > 0 ? 1 - margin / slack : 1
      broken = broken + (margin >= 0 ? 0 : 1)`)
  }
    ${capped.map((k, n) => `broken = broken + (-q${k} >= lowest${count + n} ? 0 : 1)`).join("\n")}
    ${linesOf(list.length, (k) => list[k].isPositive ? `broken = broken + (q${k} > 0 ? 0 : 1)` : "")}
    faults = broken
    total += broken`;

  const { usedBefore, used, offered, values, faults } = fields;
  return {
    offer: compileFormulas(
      heap,
      {
        ...old,
        ...componentsOf("used", usedBefore),
        ...componentsOf("offered", offered),
        expansion: flow.expansion,
        densest: [flow.densities, 0],
      },
      offer,
      ["dt", ...ranges],
    ),
    finish: compileFormulas(
      heap,
      { ...old, ...lowest, ...componentsOf("u", flow.velocity), lambda: sim.waveSpeed },
      ["jumps += 0", ...jumps, ...ceilings].join("\n"),
    ),
    examine: compileFormulas(
      heap,
      { ...componentsOf("q", values), ...lowest, ...componentsOf("used", used), faults },
      examine,
      ranges,
    ),
  };
}
