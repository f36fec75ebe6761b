import { reduceNumber, shareJson } from "../numerics/parallel/collectives.ts";
import type { Communicator } from "../numerics/parallel/communicator.ts";
import { InputError } from "../numerics/support/errors.ts";
import { checkSize } from "./size_estimate.ts";
import { checkFolder } from "./folder.ts";
import type { Job, Observer, Outcome } from "./job.ts";
import { machineMemory } from "./mesh_size.ts";
import { makePlan } from "./plan.ts";
import { RankRun } from "./rank.ts";

/**
 * How long a failing rank waits before it reports, so that a lower one with the same to say can end the job first.
 */
export function deferToLowerRanks({ rank, size }: Communicator): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, rank === 0 ? 0 : 1000 * (1 + 2 * rank / size)));
}

/**
 * Runs this process's rank of a job. If it throws or the run has failed, the others may be waiting for this rank, and
 * the caller must abort them. Only the first rank to fail, or else rank 0, gets a failed summary.
 */
export async function launchMpi(job: Job, comm: Communicator, observer: Observer): Promise<Outcome> {
  if ((job.options.threads ?? 1) > 1) {
    throw new InputError("--threads cannot go with --mpi. Start one rank for each core instead.");
  }
  const startedAt = performance.now(), shared = { ...job, mpi: true };
  const first = comm.rank === 0 ? await makePlan(shared) : undefined, [meshSize] = shareJson(comm, first?.meshSize);
  const plan = first ?? await makePlan(shared, meshSize);
  const ranksHere = shareJson(comm, Deno.hostname()).filter((name) => name === Deno.hostname()).length;
  checkSize(plan.size, comm.size, ranksHere, machineMemory());
  if (comm.rank === 0) checkFolder(plan);
  const { signal, accepted } = observer;
  const run = await RankRun.create(plan, comm, comm.rank === 0 ? observer : { signal, accepted }, startedAt);
  try {
    const summary = await run.execute();
    // Rank 0 may still be writing, and will then end the job.
    if (summary.status === "failed" && comm.rank > 0) reduceNumber(comm, 0, "sum");
    return { summary };
  } catch (error) {
    await deferToLowerRanks(comm);
    return { summary: run.abandon(error) };
  }
}
