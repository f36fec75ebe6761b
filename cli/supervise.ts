import { shareJson } from "../numerics/parallel/collectives.ts";
import type { Summary } from "../core/summary.ts";
import { host } from "../driver/host.js";
import type { Job, Observer } from "../driver/job.ts";
import { launch } from "../driver/launch.ts";
import { EXIT_CODES, reportError } from "./failure.ts";
import { PROGRAM } from "./invocation.ts";
import { Progress } from "./progress.ts";
import { closingText, openingText } from "./run_text.ts";
import { outlivedHangUp, stopOnSignals } from "./signals.ts";
import { shellWord, shortPath } from "./text.ts";

function consoleObserver(): Observer & { close(summary: Summary, job: Job): number } {
  let progress: Progress | undefined;
  const stop = new AbortController();
  return {
    signal: stop.signal,
    // Set-up cannot pause to listen, and has nothing to lose: there a signal ends the process at once.
    accepted: () => stopOnSignals(() => stop.abort()),
    wantsCheckpoint: outlivedHangUp,
    notice(message) {
      progress?.clear();
      console.log(`Note: ${message}`);
    },
    warning(message) {
      progress?.clear();
      console.error(`Warning: ${message}`);
    },
    started(sim) {
      console.log(openingText(sim));
      progress = new Progress(sim);
    },
    progress: (sim) => progress?.show(sim),
    close(summary, { options: { out, checkpointEvery } }) {
      progress?.clear();
      console.log(closingText(summary, out!));
      if (summary.status === "failed") console.error(`Error: ${summary.reason}`);
      if (summary.status === "stopped" && checkpointEvery !== 0) {
        console.log(`To carry on: ${PROGRAM} resume ${shellWord(shortPath(out!))}`);
      }
      return EXIT_CODES[summary.status];
    },
  };
}

async function superviseMpi(makeJob: () => Promise<Job>): Promise<number> {
  const [{ openMpi }, { deferToLowerRanks, launchMpi }] = await Promise.all([
    import("../numerics/parallel/mpi.ts"),
    import("../driver/launch_mpi.ts"),
  ]);
  const { comm, library, abort, finalize } = openMpi(host().mpiFolder), observer = consoleObserver();
  if (comm.rank === 0) console.log(`MPI library: ${library}`);
  try {
    const [job] = shareJson(comm, comm.rank === 0 ? await makeJob() : null),
      { summary } = await launchMpi(job!, comm, observer);
    if (summary.status === "failed") abort(observer.close(summary, job!));
    if (comm.rank === 0) observer.close(summary, job!);
    finalize();
    return EXIT_CODES[summary.status];
  } catch (error) {
    await deferToLowerRanks(comm);
    return abort(reportError(error));
  }
}

/** Carries out a run for the command line: progress, signals and the closing summary. Returns the exit code. */
export async function supervise(makeJob: () => Promise<Job>, mpi: boolean): Promise<number> {
  if (mpi) return await superviseMpi(makeJob);
  const observer = consoleObserver(), job = await makeJob();
  return observer.close((await launch(job, observer)).summary, job);
}
