import { InputError } from "../numerics/support/errors.ts";
import { readCheckpoint } from "./checkpoint/checkpoints.ts";
import { createJob, type Job } from "./job.ts";
import { absolutePath } from "./modules.ts";
import type { RunOptions } from "./options.ts";

/** The default integrator of release 56f4dcd, which a run that began with it keeps. */
const FORMER_DEFAULT = "rk4";

/** What may differ when a run carries on. */
export interface ResumeOptions
  extends
    Pick<RunOptions, "endTime" | "cfl" | "maxNodes" | "reference" | "threads" | "checkpointEvery" | "maxWallTime"> {
  /** Where the scenario module is now, if it has moved. */
  scenario?: string;
}

/** The job that carries on from the checkpoint in a folder. On as many threads as before, it gives the same bits. */
export function resumeJob(folder: string, { scenario, ...changes }: ResumeOptions, mpi = false): Job {
  const out = absolutePath(folder), { run, time } = readCheckpoint(out);
  if (!run.job) {
    throw new InputError(
      `The run in ${out} was given its scenario or a plugin as an object, which a checkpoint cannot name. ` +
        "Runs that are started from the modules' paths can be resumed.",
    );
  }
  const earlier = run.job.options, { endTime = run.configuration.endTime } = changes;
  if (endTime < time) {
    throw new InputError(`The run in ${out} is already at t = ${time}. Give a later --end-time than ${endTime}.`);
  }
  const threads = mpi ? 1 : Math.min(run.threads, earlier.threads ?? navigator.hardwareConcurrency);
  // True values hold for one time only.
  const reference = endTime === run.configuration.endTime ? earlier.reference : undefined;
  // The defaults of a later release, or a later edit of the scenario, must not change the mesh under the solution.
  const { nodes, degree, adapt = 0 } = run.configuration;
  const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
  const options = { ...earlier, nodes, degree, adapt, out, endTime, threads, reference, ...given };
  const formerIntegrator = run.configuration.plugins.find(({ role, name }) =>
    role === "integrator" && name === FORMER_DEFAULT
  )?.name;
  return { ...createJob(scenario ?? run.job.scenario, options), resumes: true, formerIntegrator };
}
