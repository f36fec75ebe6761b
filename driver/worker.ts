// The entry point of every thread but the first.
import { messageAndOrigin, RunError } from "../numerics/support/errors.ts";
import { abortThreads, threadCommunicator, type ThreadLink } from "../numerics/parallel/threads.ts";
import type { Job } from "./job.ts";
import type { MeshSize } from "./mesh_size.ts";
import { OWN_EXTENSION } from "./modules.ts";
import { forbidExit } from "./no_exit.ts";
import { makePlan } from "./plan.ts";
import { RankRun } from "./rank.ts";

/** What a worker is told to do. */
export interface Assignment {
  readonly job: Job;
  readonly meshSize: MeshSize;
  readonly link: ThreadLink;
  /** For writing the last good state, once an error has broken `link`. */
  readonly rescueLink: ThreadLink;
  readonly rank: number;
  readonly wantsSnapshot: boolean;
}

const scope = self as unknown as Worker;

scope.onmessage = async (
  { data: { job, meshSize, link, rescueLink, rank, wantsSnapshot } }: MessageEvent<Assignment>,
) => {
  const abortWith = (error: unknown): void =>
    abortThreads(link, new RunError(`A worker thread failed: ${messageAndOrigin(error)}`));
  forbidExit(abortWith);
  // An error that nobody awaits would end this thread silently, and leave the others waiting for ever.
  addEventListener("unhandledrejection", (event) => (event.preventDefault(), abortWith(event.reason)));
  addEventListener("error", (event) => (event.preventDefault(), abortWith(event.error)));
  let run: RankRun | undefined;
  try {
    run = await RankRun.create(await makePlan(job, meshSize), threadCommunicator(link, rank), {}, performance.now());
    await run.execute();
    if (wantsSnapshot) run.sim.snapshot();
  } catch (error) {
    abortThreads(link, error);
  }
  scope.postMessage(run?.wasStepping ? "stranded" : "finished");
  if (run?.wasStepping) run.rescue(threadCommunicator(rescueLink, rank));
};
// Every scenario imports the public API. Rank 0 is still making its plan, so that is loaded here meanwhile.
import(new URL(`../mod${OWN_EXTENSION}`, import.meta.url).href).then(() => scope.postMessage("ready"));
