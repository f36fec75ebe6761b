import type { Simulation } from "../core/plugin.ts";
import { reduceNumber } from "../numerics/parallel/collectives.ts";
import type { Observer } from "./job.ts";

/** How often a rank lets its event loop run, which is when signals arrive. */
const BREATH_MILLISECONDS = 200;
/** In rising order of urgency. */
const VERDICTS = ["step", "checkpoint", "out of time", "stop"] as const;

/** What all ranks do next. */
export type Verdict = Exclude<typeof VERDICTS[number], "out of time">;

/** Returns a test, for between steps, of whether a run must stop now in order to end within its wall-clock seconds. */
function wallClock(startedAt: number, limit: number): () => boolean {
  let setup: number | undefined, last = 0, longestGap = 0;
  return () => {
    const now = (performance.now() - startedAt) / 1000;
    // One step is always taken, so that a chain of jobs gets on.
    if (setup === undefined) return setup = last = now, false;
    longestGap = Math.max(longestGap, now - last);
    last = now;
    // The checkpoint and the report take less than set-up and the first output did. The rest is for starting the process.
    return now + 2 * longestGap + setup + 1 + Math.min(60, limit / 100) > limit;
  };
}

/** Returns what every rank calls between steps. It shows progress, hears signals, and has the ranks agree. */
export function pacer(
  observer: Observer,
  startedAt: number,
  maxWallTime = Infinity,
): (sim: Simulation, checkpointIsDue: boolean) => Promise<Verdict> {
  const isTimeUp = wallClock(startedAt, maxWallTime);
  let lastBreath = performance.now();
  return async (sim, checkpointIsDue) => {
    if ((observer.signal || observer.progress) && performance.now() - lastBreath > BREATH_MILLISECONDS) {
      observer.progress?.(sim);
      await new Promise((resolve) => setTimeout(resolve));
      lastBreath = performance.now();
    }
    const isDue = observer.wantsCheckpoint?.() || checkpointIsDue;
    const wish = observer.signal?.aborted ? "stop" : isTimeUp() ? "out of time" : isDue ? "checkpoint" : "step";
    const verdict = VERDICTS[reduceNumber(sim.comm, VERDICTS.indexOf(wish), "max")];
    if (verdict !== "out of time") return verdict;
    observer.notice?.(`Stopping, in order to end within the wall time of ${maxWallTime} s.`);
    return "stop";
  };
}
