import { InputError, messageOf } from "../../numerics/support/errors.ts";
import type { Status } from "../../core/summary.ts";
import type { Job, Outcome } from "../job.ts";
import { launch } from "../launch.ts";
import { loadScenario, OWN_EXTENSION } from "../modules.ts";
import { collapseWatch } from "../collapse.ts";

/** How long a worker has to finish its step after a request to stop. */
const GRACE_MILLISECONDS = 3000;

/** One variant to run. */
export interface Task {
  readonly job: Job;
  readonly wantsSnapshot: boolean;
}

/** How a variant ended. It has no summary if it never got through its set-up. */
export interface Attempt extends Partial<Outcome> {
  readonly status: Status;
  readonly reason?: string;
  /** Its set-up refused the input. */
  readonly isRefused?: boolean;
}

/** What the worker of a variant sends: the share of its time that is done, and at last how it ended. */
export type WorkerMessage = number | Attempt;

/** Runs a variant on this thread. It never throws. */
export async function attemptHere(
  { job, wantsSnapshot }: Task,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<Attempt> {
  const giveUp = new AbortController();
  let watch: ReturnType<typeof collapseWatch>, startTime = 0;
  try {
    await loadScenario(job.scenario); // Before the clock starts: loading modules says nothing about a method.
    const { summary, snapshot } = await launch(job, {
      signal: AbortSignal.any([signal, giveUp.signal]),
      started: (sim) => watch = collapseWatch(sim.scenario, startTime = sim.time),
      progress(sim) {
        const collapse = watch(sim);
        if (collapse) giveUp.abort(`Given up at ${collapse}. A single run has no such limit.`);
        onProgress((sim.time - startTime) / (sim.scenario.endTime - startTime));
      },
    }, wantsSnapshot);
    const verdict: Attempt = giveUp.signal.aborted ? { status: "failed", reason: giveUp.signal.reason } : summary;
    const { status, reason } = verdict;
    return { status, reason, summary: { ...summary, status, reason }, snapshot };
  } catch (error) {
    return { status: "failed", reason: messageOf(error), isRefused: error instanceof InputError };
  }
}

/** Runs a variant on a new worker, so that it shares neither state nor compiled code with another. It never throws. */
export function attemptApart(task: Task, signal: AbortSignal, onProgress: (share: number) => void): Promise<Attempt> {
  const worker = new Worker(new URL(`./worker${OWN_EXTENSION}`, import.meta.url), { type: "module" });
  const { promise, resolve } = Promise.withResolvers<Attempt>();
  let deadline: ReturnType<typeof setTimeout> | undefined;
  function stop(): void {
    worker.postMessage("stop");
    deadline = setTimeout(() => resolve({ status: "stopped" }), GRACE_MILLISECONDS);
  }
  worker.onmessage = ({ data }: MessageEvent<WorkerMessage>) =>
    typeof data === "number" ? onProgress(data) : resolve(data);
  worker.onerror = (event) => {
    event.preventDefault();
    resolve({ status: "failed", reason: event.message });
  };
  worker.postMessage(task);
  signal.addEventListener("abort", stop);
  return promise.finally(() => {
    signal.removeEventListener("abort", stop);
    clearTimeout(deadline);
    worker.terminate();
  });
}
