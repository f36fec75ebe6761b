import type { Communicator } from "../../../numerics/parallel/communicator.ts";
import { createThreadLink } from "../../../numerics/parallel/threads.ts";

/** What a job returned or threw on one rank. */
export type Outcome<Result> = { result: Result } | { error: { type: string; message: string; stack: string } };

/** Runs `job`, an export of `module`, on `size` workers. A job that throws aborts the others. */
export async function outcomesOnThreads<Argument, Result>(
  size: number,
  module: string,
  job: (comm: Communicator, argument: Argument) => Result,
  argument?: Argument,
): Promise<Outcome<Result>[]> {
  const link = createThreadLink(size);
  const entry = new URL("./job_worker.ts", import.meta.url);
  const workers = Array.from({ length: size }, () => new Worker(entry, { type: "module" }));
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    return await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`${job.name} hangs on ${size} threads.`)), 120_000);
      Promise.all(workers.map((worker, rank) =>
        new Promise<Outcome<Result>>((finish) => {
          worker.onmessage = (event) => finish(event.data);
          worker.postMessage({ link, rank, module, name: job.name, argument });
        })
      )).then(resolve);
    });
  } finally {
    clearTimeout(timer);
    for (const worker of workers) worker.terminate();
  }
}

/** Each rank's result of `job`, an export of `module`; throws if any rank does. */
export async function onThreads<Argument, Result>(
  size: number,
  module: string,
  job: (comm: Communicator, argument: Argument) => Result,
  argument?: Argument,
): Promise<Result[]> {
  return (await outcomesOnThreads(size, module, job, argument)).map((outcome) => {
    if ("error" in outcome) throw new Error(outcome.error.stack);
    return outcome.result;
  });
}
