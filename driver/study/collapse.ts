import type { Simulation } from "../../core/plugin.ts";

// Multiples of the steps that the run would have needed at its best pace.
const MOST_STEPS_TAKEN = 50;
const MOST_STEPS_AHEAD = 1000;

/**
 * Watches for a solution that blows up so slowly that its steps shrink without ever failing. Call what this returns
 * now and then; it gives a reason once the run is hopeless.
 */
export function collapseWatch(endTime: number): (now: Pick<Simulation, "time" | "step">) => string | undefined {
  let earlier = { time: 0, step: 0 }, bestPace = 0;
  return ({ time, step }) => {
    if (step === earlier.step) return;
    const pace = (time - earlier.time) / (step - earlier.step);
    earlier = { time, step };
    bestPace = Math.max(bestPace, time / step);
    const expected = endTime / bestPace, ahead = (endTime - time) / pace;
    if (step < MOST_STEPS_TAKEN * expected && ahead < MOST_STEPS_AHEAD * expected) return;
    return `Given up at t = ${Number(time.toPrecision(6))}, step ${step}: the time step has shrunk from ` +
      `${bestPace.toExponential(1)} to ${pace.toExponential(1)}, as it does when a solution blows up. ` +
      "A single run has no such limit.";
  };
}
