import {
  checkOptions,
  type Field,
  type Hooks,
  InputError,
  type Plugin,
  type PointInTime,
  quote,
  rules,
  type Simulation,
  type Values,
} from "../../toolkit.ts";
import type { MhdState } from "../equations/ideal_mhd.ts";
import { STEPPING } from "./gradient/law.ts";
import { NotANumber } from "./named_state.ts";
import { valueOrFunction } from "./requirements.ts";
import { NodeRates } from "./sources/node_rates.ts";
import { SplitSource } from "./sources/split_source.ts";
import { splitHooks, type Stepping } from "./splitting.ts";

/** Options of {@linkcode sourceTerm}. `State` is the type of the primitive variables. */
export interface SourceTermOptions<State = MhdState> {
  /**
   * From the primitive variables at a node, the rates of some conserved ones, such as `{ m: [0, 1], E: -0.1 }`.
   * The arguments are reused for the next node, so it must not keep them.
   */
  rates(state: State, point: PointInTime): Readonly<Record<string, number | readonly number[] | undefined>>;
  /** A limit on the step, or a function that gives one at each node. */
  longestStep?: number | ((state: State, point: PointInTime) => number);
  /** "auto" sub-cycles it node by node once it is stiff. That is the default, unless it has a `longestStep`. */
  stepping?: Stepping;
}

function sourceHooks(sim: Simulation, options: SourceTermOptions<Values>): Hooks {
  const { longestStep = Infinity, stepping = options.longestStep === undefined ? "auto" : "explicit" } = options;
  const { space: { owned, total }, operators: { mass } } = sim, source = sim.field();
  const rates = new NodeRates(sim, options.rates), { view } = rates;
  const split = stepping === "explicit" ? undefined : new SplitSource(sim, rates, stepping === "split");

  function evaluate(time: number): Field {
    source.clear();
    view.walk("rates", total, time, (node) => rates.write(source.data, node * source.stride));
    return source;
  }
  function limitStep(): number {
    if (typeof longestStep === "number") return longestStep;
    let shortest = Infinity;
    view.walk("longestStep", owned, sim.time, () => {
      const step = longestStep(view.state, view.point);
      if (typeof step === "number" && step > 0) shortest = Math.min(shortest, step);
      else throw new NotANumber(`returned ${quote(step)}, which must be a number above 0, or Infinity for no limit.`);
    });
    return shortest;
  }
  const ofSplitting = split && splitHooks(sim, split);
  return {
    ...ofSplitting,
    start(): void {
      // Mistakes show before the first step.
      evaluate(sim.time);
      limitStep();
    },
    limitStep: () => Math.min(limitStep(), ofSplitting?.limitStep?.() ?? Infinity),
    addLoad(load, time): void {
      // What it does at the equilibrium stays with the terms that balance it.
      const own = split?.memory.isSplit ? split.steady : evaluate(time);
      if (own) mass.multiply(load, own, 1, load);
    },
  };
}

/** Adds a pointwise function of the state, the place and the time to the rates of the conserved variables. */
export function sourceTerm<State = MhdState>(options: SourceTermOptions<State>): Plugin {
  if (typeof options === "function") {
    throw new InputError("sourceTerm takes its function by name: sourceTerm({ rates: (state, point) => ({ ... }) }).");
  }
  const allowed = {
    rates: rules.function,
    longestStep: valueOrFunction(rules.positive, "the state and the place"),
    stepping: STEPPING,
  };
  checkOptions("sourceTerm", options, allowed, ["rates"]);
  return {
    name: "source-term",
    role: "physics",
    remeshable: true,
    options,
    setup: (sim) => sourceHooks(sim, options as SourceTermOptions<Values>),
  };
}
