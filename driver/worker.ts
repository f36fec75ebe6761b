// The entry point of every thread but the first.
import { messageAndOrigin, RunError } from "../numerics/support/errors.ts";
import { abortThreads, threadCommunicator, type ThreadLink } from "../numerics/parallel/threads.ts";
import type { Job } from "./job.ts";
import { makePlan } from "./plan.ts";
import { RankRun } from "./rank.ts";

/** What a worker is told to do. */
export interface Assignment {
  readonly job: Job;
  readonly link: ThreadLink;
  readonly rank: number;
  readonly wantsSnapshot: boolean;
}

const scope = self as unknown as Worker;

scope.onmessage = async ({ data: { job, link, rank, wantsSnapshot } }: MessageEvent<Assignment>) => {
  // An error that nobody awaits would end this thread silently, and leave the others waiting for ever.
  const abortWith = (event: Event, error: unknown): void => {
    event.preventDefault();
    abortThreads(link, new RunError(`A worker thread failed: ${messageAndOrigin(error)}`));
  };
  addEventListener("unhandledrejection", (event) => abortWith(event, event.reason));
  addEventListener("error", (event) => abortWith(event, event.error));
  try {
    const run = await RankRun.create(await makePlan(job), threadCommunicator(link, rank), {}, performance.now());
    await run.execute();
    if (wantsSnapshot) run.sim.snapshot();
  } catch (error) {
    abortThreads(link, error);
  }
  scope.postMessage("finished");
};
scope.postMessage("ready");
