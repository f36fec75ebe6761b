import { InputError, RunError } from "../numerics/support/errors.ts";
import { type Communicator, serial } from "../numerics/parallel/communicator.ts";
import { abortThreads, createThreadLink, threadCommunicator, threadFailure } from "../numerics/parallel/threads.ts";
import { takeWorkers } from "./rank_workers.ts";
import { checkSize, fewestRanks } from "./size_estimate.ts";
import { checkFolder } from "./folder.ts";
import { isPortable, type Job, type Observer, type Outcome } from "./job.ts";
import { machineMemory } from "./mesh_size.ts";
import { makePlan, type Plan, usualNodes } from "./plan.ts";
import { RankRun } from "./rank.ts";
import type { Assignment } from "./worker.ts";

/** With fewer nodes than this on each, threads spend what they gain on waiting and starting. */
export const NODES_PER_THREAD = 8000;

/** How long the other threads have to notice an error. One that is stuck in a user's code never does. */
const REGROUP_MILLISECONDS = 10_000;

function unlessLate<Result>(work: Promise<Result>): Promise<Result | undefined> {
  const { promise: late, resolve } = Promise.withResolvers<undefined>(),
    timer = setTimeout(() => resolve(undefined), REGROUP_MILLISECONDS);
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

function chooseThreads(plan: Plan): number {
  const { job, size } = plan, { threads } = job.options;
  if (isPortable(job)) {
    const paying = Math.min(navigator.hardwareConcurrency, Math.floor(usualNodes(plan) / NODES_PER_THREAD));
    return threads ?? Math.max(1, paying, Math.min(fewestRanks(size), navigator.hardwareConcurrency));
  }
  if ((threads ?? 1) === 1) return 1;
  throw new InputError("Threads import the scenario and the plugins themselves. Give their paths, not the objects.");
}

/** Rank 0's part. If another rank or a hook fails once stepping has begun, that is a failed run with a summary. */
async function lead(
  plan: Plan,
  comm: Communicator,
  observer: Observer,
  { startedAt, wantsSnapshot }: { startedAt: number; wantsSnapshot: boolean },
  regroup?: (error: unknown) => Promise<Communicator | undefined>,
): Promise<Outcome> {
  const run = await RankRun.create(plan, comm, observer, startedAt);
  try {
    return { summary: await run.execute(), snapshot: wantsSnapshot ? run.sim.snapshot() : undefined };
  } catch (error) {
    const rescue = run.wasStepping ? await regroup?.(error) : undefined;
    return { summary: run.abandon(error, rescue && run.rescue(rescue)) };
  }
}

/** Runs a job in this process: rank 0 on this thread, and the others on workers. Bad input throws. */
export async function launch(job: Job, observer: Observer = {}, wantsSnapshot = false): Promise<Outcome> {
  const startedAt = performance.now(), plan = await makePlan(job), threads = chooseThreads(plan);
  checkSize(plan.size, threads, threads, machineMemory());
  checkFolder(plan);
  if (threads === 1) return await lead(plan, serial, observer, { startedAt, wantsSnapshot });

  const link = createThreadLink(threads), rescueLink = createThreadLink(threads);
  const started = takeWorkers(threads - 1), workers = started.map(({ worker }) => worker);
  const failed = (message: string): RunError => new RunError(`A worker thread failed: ${message}`);
  const messageFrom = (worker: Worker): Promise<unknown> =>
    new Promise((resolve) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = (event) => {
        event.preventDefault();
        resolve(abortThreads(link, failed(event.message)));
      };
    });
  try {
    // This thread is about to block on the others, and could then not hear that one of them never started.
    for (const { loaded } of started) {
      const problem = await loaded;
      if (problem !== undefined) throw failed(problem);
    }
    const finished = workers.map(messageFrom);
    workers.forEach((worker, k) =>
      worker.postMessage(
        { job, meshSize: plan.meshSize, link, rescueLink, rank: k + 1, wantsSnapshot } satisfies Assignment,
      )
    );
    const outcome = await lead(
      plan,
      threadCommunicator(link, 0),
      observer,
      { startedAt, wantsSnapshot },
      async (error) => {
        abortThreads(link, error);
        const reports = await unlessLate(Promise.all(finished));
        return reports?.every((report) => report === "stranded") ? threadCommunicator(rescueLink, 0) : undefined;
      },
    );
    if (outcome.summary.status === "failed") return outcome;
    await Promise.all(finished);
    const failure = threadFailure(link);
    if (failure) throw failure;
    return outcome;
  } catch (error) {
    // A worker's error surfaces here inside whichever plugin was waiting for it, which is not to blame.
    throw threadFailure(link) ?? error;
  } finally {
    for (const each of [link, rescueLink]) abortThreads(each, new RunError("The run has ended."));
    for (const worker of workers) worker.terminate();
  }
}
