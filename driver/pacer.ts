import type { Simulation } from "../core/plugin.ts";
import { reduceNumber } from "../numerics/parallel/collectives.ts";
import type { Observer } from "./job.ts";

/** How often a rank lets its event loop run, which is when signals arrive. */
const BREATH_MILLISECONDS = 200;
/** In rising order of urgency. */
const VERDICTS = ["step", "checkpoint", "stop"] as const;

/** What all ranks do next. */
export type Verdict = typeof VERDICTS[number];

/** Returns what every rank calls between steps. It shows progress, hears signals, and has the ranks agree. */
export function pacer(observer: Observer): (sim: Simulation, checkpointIsDue: boolean) => Promise<Verdict> {
  let lastBreath = performance.now();
  return async (sim, checkpointIsDue) => {
    if ((observer.signal || observer.progress) && performance.now() - lastBreath > BREATH_MILLISECONDS) {
      observer.progress?.(sim);
      await new Promise((resolve) => setTimeout(resolve));
      lastBreath = performance.now();
    }
    const wish = observer.signal?.aborted ? "stop" : checkpointIsDue ? "checkpoint" : "step";
    return VERDICTS[reduceNumber(sim.comm, VERDICTS.indexOf(wish), "max")];
  };
}
