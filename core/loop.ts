import { StepFailure } from "../numerics/support/errors.ts";
import { traceNonFinite } from "./fault_trace.ts";
import type { Inspector } from "./inspector.ts";
import { dueWriters } from "./schedule.ts";
import type { RankSimulation } from "./simulation.ts";
import { endOfStep, longestStep } from "./step_size.ts";

/** How often a step that the limiter could not mend is tried again, each time half as long. */
const MOST_RETRIES = 8;

/** Fires the writers whose turn it is. */
export async function writeOutput(sim: RankSimulation): Promise<void> {
  for (const { call } of dueWriters(sim)) await call();
}

/** A simulation, and what examines its states. */
export interface Inspected {
  readonly sim: RankSimulation;
  readonly inspector: Inspector;
}

/**
 * Steps to the end time. `betweenSteps` runs when the state is complete and written. It may move the `current` run to
 * another mesh, and returning false stops it. If this throws, `sim.state` is the last good one.
 */
export async function runLoop(
  current: () => Inspected,
  betweenSteps: () => Promise<boolean>,
): Promise<"finished" | "stopped"> {
  while (current().sim.time < current().sim.scenario.endTime) {
    if (!await betweenSteps()) return "stopped";
    takeStep(current());
    await writeOutput(current().sim);
  }
  return "finished";
}

function takeStep({ sim, inspector }: Inspected): void {
  sim.stateChanged();
  for (const { call } of sim.hooks.on("beforeStep")) call();
  sim.accounts.enter("step size");
  let end = endOfStep(sim, longestStep(sim));
  sim.accounts.enter("other");
  sim.previous.copy(sim.state);

  for (let retries = 0;; retries++) {
    const fault = tryStep(sim, inspector, end, retries > 0);
    if (!fault) break;
    // The failed try has left its own speeds, which may not be finite.
    sim.measureWaves();
    if (!inspector.strict || retries === MOST_RETRIES) {
      const source = traceNonFinite(sim.stages, () => tryStep(sim, inspector, end, true));
      sim.state.copy(sim.previous);
      throw failure(sim, inspector, source ?? fault, retries);
    }
    if (sim.comm.rank === 0) sim.count("retried steps");
    end = sim.time + sim.dt / 2;
  }
  sim.time = end;
  sim.step++;
  sim.accounts.nodeSteps += sim.space.whole.nodes;
  inspector.accept();
}

/** Tries to move the state to `end`. If that fails, puts it back with the counts, and says why. */
function tryStep(sim: RankSimulation, inspector: Inspector, end: number, retry: boolean): string | undefined {
  let fault: string | undefined = "a hook threw";
  const counts = { ...sim.accounts.counts };
  sim.dt = end - sim.time;
  sim.stages.areUnderWay = true;
  try {
    for (const { call } of sim.hooks.on("advance")) call(sim.dt, retry);
    if (sim.stages.areUnderWay) sim.finishStep(end);
    sim.stages.changeState(sim.hooks.on("afterStep"), end);
    sim.accounts.enter("checks");
    return fault = inspector.findFaultAfterMending();
  } finally {
    if (fault) {
      sim.state.copy(sim.previous);
      sim.accounts.counts = counts;
    }
    sim.stateChanged();
    sim.accounts.enter("other");
  }
}

function failure(sim: RankSimulation, { advice }: Inspector, fault: string, retries: number): StepFailure {
  const cure = retries > 0 ? `The step was halved ${retries} times. ${advice.afterRetries}` : advice.withoutRetries;
  return new StepFailure(`At t = ${Number(sim.time.toPrecision(6))}, step ${sim.step + 1}: ${fault}. ${cure}`);
}
