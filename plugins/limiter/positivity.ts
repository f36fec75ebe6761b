import { checkOptions, type Hooks, IndexSet, type Plugin, reduceNumber, type Simulation } from "../../toolkit.ts";
import { type Flow, flowOf } from "../equations/flow.ts";
import { BoundaryData } from "./boundary_data.ts";
import { LocalBounds } from "./bounds.ts";
import { CleaningCheck } from "./cleaning_check.ts";
import { Fallback } from "./fallback.ts";
import { jumpAverager } from "./initial_jumps.ts";
import { LastResort, MIXED } from "./last_resort.ts";
import { placeDriftMeter } from "./place_drift.ts";
import { StageGuard } from "./stages.ts";
import { StepRecord } from "./step_record.ts";

function limiterHooks(sim: Simulation, flow: Flow): Hooks {
  const { state, previous, comm } = sim, { quantities } = flow, hasBoundaries = sim.space.boundaries.length > 0;
  const bounds = sim.bounds = new LocalBounds(sim, flow),
    record = new StepRecord(sim),
    guard = new StageGuard(sim, flow);
  const boundary = new BoundaryData(sim);
  const measureDrift = placeDriftMeter(sim), result = sim.field(), outside = new IndexSet(sim.space.total);
  const isCleaned = sim.layout.find("B") &&
    sim.plugins.some(({ role, setup }) => role === "cleaning" && setup);
  const cleaning = isCleaned ? new CleaningCheck(sim, quantities, result) : undefined;
  const lastResort = new LastResort(sim, quantities, cleaning);
  let fallback: Fallback | undefined, isUnderWay = false, isRough = false;

  /** Lets `look` see the state as the boundary conditions leave it at a time, and puts it back. */
  function withConditions(time: number, from: typeof state, look: () => void): void {
    if (!hasBoundaries) return look();
    result.copy(state);
    if (from !== state) state.copy(from);
    sim.imposeBoundaries(time);
    look();
    state.copy(result);
    sim.stateChanged();
  }

  function beginTry(): void {
    isUnderWay = true;
    withConditions(sim.time + sim.dt, previous, () => isRough = bounds.draw(boundary.nodes, state));
    if (measureDrift) bounds.shift(measureDrift());
  }

  /** Returns whether `result` is left as a copy of the state. */
  function limit(time: number): boolean {
    // An integrator that has not asked for the right-hand side has given no account to cut.
    if (!isUnderWay) return false;
    isUnderWay = false;
    const sources = record.close();
    if (sources) bounds.shift(sources);
    // Settling may move the state, which must then be examined again.
    const { isSettled } = record;
    withConditions(time, state, () => bounds.examine(state, outside, !isSettled));
    if (reduceNumber(comm, outside.size, "sum") === 0 || !Number.isFinite(state.dot(state))) return hasBoundaries;

    const transfers = record.settle();
    boundary.constrain(time);
    result.copy(state);
    if (!isSettled) bounds.examine(result, outside);
    fallback ??= new Fallback(sim, bounds, result);
    fallback.limit(outside, transfers, sources && { added: sources, stateSum: record.stateSum });
    state.copy(result);
    boundary.release(fallback.limited, quantities);
    if (fallback.limited.size > 0) sim.count(MIXED, fallback.limited.size);
    return !hasBoundaries;
  }

  return {
    afterInitial: jumpAverager(sim),
    beforeStep() {
      bounds.beginStep();
      guard.beginStep();
    },
    limitStep: () => bounds.surroundings.longestStep(),
    beforeLoad: () => isUnderWay && isRough ? guard.drawBack() : undefined,
    afterLoad(load, weight) {
      record.add(load, weight);
      guard.release();
      // Not before, as it puts the flux out of date.
      if (!isUnderWay) beginTry();
    },
    correctStep(time) {
      const isCopied = limit(time);
      cleaning?.remember(isCopied);
    },
    afterCheck: (passed) => passed ? undefined : lastResort.mend(),
  };
}

/**
 * Keeps positive what the equations say must be, and bounds over- and undershoots. Where a step leaves the bounds, it
 * falls back on a first-order scheme, node by node. It conserves, and counts all that it does.
 */
export function positivityLimiter(options: Record<string, never> = {}): Plugin {
  checkOptions("positivity", options, {});
  return {
    name: "positivity",
    role: "limiter",
    remeshable: true,
    setup(sim) {
      const flow = flowOf(sim);
      if (flow.quantities.list.length > 0) return limiterHooks(sim, flow);
      // The equations have nothing to bound, so any state will do.
      sim.bounds = { holds: () => true, reach: () => 1 };
    },
  };
}
