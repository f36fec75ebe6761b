import {
  checkOptions,
  type Hooks,
  InputError,
  type Layout,
  messageOf,
  type Plugin,
  type PointInTime,
  quote,
  rules,
  RunError,
  type Simulation,
  unknownName,
  type Values,
} from "../../toolkit.ts";
import type { MhdState } from "../equations/ideal_mhd.ts";
import { describePoint, valueOrFunction } from "./requirements.ts";

/** Options of {@linkcode sourceTerm}. `State` is the type of the primitive variables. */
export interface SourceTermOptions<State = MhdState> {
  /**
   * From the primitive variables at a node, the rates of some conserved ones, such as `{ m: [0, 1], E: -0.1 }`.
   * The arguments are reused for the next node, so it must not keep them.
   */
  rates(state: State, point: PointInTime): Readonly<Record<string, number | readonly number[] | undefined>>;
  /** For a stiff source: a limit on the step, or a function that gives one at each node. */
  longestStep?: number | ((state: State, point: PointInTime) => number);
}

type Visitor = (state: Values, point: PointInTime, node: number) => void;

/** Prepares a walk over the first nodes that shows each one's primitive variables by name, and places any error. */
function nodeWalker(sim: Simulation): (name: string, count: number, time: number, visit: Visitor) => void {
  const { layout, state: { data: u, stride }, space: { dimension: d, coordinates } } = sim, { slots } = layout;
  const w = new Float64Array(layout.width), point = { x: 0, y: 0, z: 0, t: 0 };
  const vectors = slots.map(({ components }) => Array<number>(components).fill(NaN));
  const state = Object.fromEntries(slots.map((slot, k) => [slot.primitive, slot.components > 1 ? vectors[k] : NaN]));
  const isAdmissible = (): boolean =>
    w.every(Number.isFinite) && slots.every(({ positive, offset }) => !positive || w[offset] > 0);

  return (name, count, time, visit) => {
    for (let node = 0; node < count; node++) {
      layout.toPrimitive(u, node * stride, w);
      for (let k = 0; k < slots.length; k++) {
        const { primitive, offset, components } = slots[k];
        if (components === 1) state[primitive] = w[offset];
        else for (let c = 0; c < components; c++) vectors[k][c] = w[offset + c];
      }
      point.x = coordinates[node * d];
      point.y = d > 1 ? coordinates[node * d + 1] : 0;
      point.z = d > 2 ? coordinates[node * d + 2] : 0;
      point.t = time;
      try {
        visit(state, point, node);
      } catch (error) {
        // A stage that has lost positivity is the step's fault and not the function's: the step is tried again.
        if (error instanceof NotANumber && !isAdmissible()) continue;
        const problem = error instanceof InputError ? error.message : `threw: ${messageOf(error)}`;
        const where = `${describePoint(sim, point)}, t = ${Number(time.toPrecision(6))}`;
        const message = `"${name}" ${problem} That was at ${where}, for the state ${quote(state)}.`;
        throw sim.dt > 0 ? new RunError(message, { cause: error }) : new InputError(message);
      }
    }
  };
}

class NotANumber extends InputError {}

function unknownRate({ slots }: Layout, name: string): InputError {
  const meant = slots.find(({ primitive }) => primitive === name);
  const advice = meant
    ? `Rates are those of the conserved variables: give the rate of "${meant.name}".`
    : unknownName("conserved variable", name, slots.map((slot) => slot.name)).message;
  return new InputError(`returned a rate of "${name}". ${advice}`);
}

/** Prepares the copying of named rates to their places at a node. */
function rateReader(layout: Layout, source: Float64Array): (rates: Values, at: number) => void {
  const slots = new Map(layout.slots.map((slot) => [slot.name, slot]));
  return (rates, at) => {
    if (typeof rates !== "object" || rates === null || Array.isArray(rates) || rates instanceof Promise) {
      throw new InputError(
        `returned ${rates instanceof Promise ? "a promise" : quote(rates)}. ` +
          `Return an object with any of ${[...slots.keys()].join(", ")}, or ({}) for no source.`,
      );
    }
    for (const name in rates) {
      const slot = slots.get(name), rate = rates[name];
      if (!slot) throw unknownRate(layout, name);
      if (rate === undefined) continue;
      const { offset, components } = slot;
      if (components > 1 ? !Array.isArray(rate) || rate.length !== components : typeof rate !== "number") {
        const shape = components > 1 ? `a list of ${components} numbers` : "a number";
        throw new InputError(`returned ${name} = ${quote(rate)}, which must be ${shape}.`);
      }
      for (let c = 0; c < components; c++) {
        const part = source[at + offset + c] = components > 1 ? (rate as number[])[c] : rate as number;
        if (!Number.isFinite(part)) throw new NotANumber(`returned ${name} = ${quote(rate)}, which must be finite.`);
      }
    }
  };
}

function sourceHooks(sim: Simulation, { rates, longestStep = Infinity }: SourceTermOptions<Values>): Hooks {
  const { space: { owned, total }, operators: { mass } } = sim, source = sim.field();
  const walk = nodeWalker(sim), read = rateReader(sim.layout, source.data);
  const store: Visitor = (state, point, node) => read(rates(state, point), node * source.stride);

  function evaluate(time: number): void {
    source.clear();
    walk("rates", total, time, store);
  }
  function limitStep(): number {
    if (typeof longestStep === "number") return longestStep;
    let shortest = Infinity;
    walk("longestStep", owned, sim.time, (state, point) => {
      const step = longestStep(state, point);
      if (typeof step === "number" && step > 0) shortest = Math.min(shortest, step);
      else throw new NotANumber(`returned ${quote(step)}, which must be a number above 0, or Infinity for no limit.`);
    });
    return shortest;
  }
  return {
    start(): void {
      // Mistakes show before the first step.
      evaluate(sim.time);
      limitStep();
    },
    limitStep,
    addLoad(load, time): void {
      evaluate(time);
      mass.multiply(load, source, 1, load);
    },
  };
}

/** Adds a pointwise function of the state, the place and the time to the rates of the conserved variables. */
export function sourceTerm<State = MhdState>(options: SourceTermOptions<State>): Plugin {
  if (typeof options === "function") {
    throw new InputError("sourceTerm takes its function by name: sourceTerm({ rates: (state, point) => ({ ... }) }).");
  }
  const allowed = { rates: rules.function, longestStep: valueOrFunction(rules.positive, "the state and the place") };
  checkOptions("sourceTerm", options, allowed, ["rates"]);
  return {
    name: "source-term",
    role: "physics",
    remeshable: true,
    options,
    setup: (sim) => sourceHooks(sim, options as SourceTermOptions<Values>),
  };
}
