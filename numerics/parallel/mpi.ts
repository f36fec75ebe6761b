import { InputError } from "../support/errors.ts";
import type { Communicator } from "./communicator.ts";
import { detectLaunch } from "./mpi_launcher.ts";
import { loadMpiLibrary } from "./mpi_library.ts";
import { mpiReduce } from "./mpi_reduce.ts";
import { mpiAllToAll, mpiHalo } from "./mpi_transfers.ts";

/** MPICH's launcher drops what it has not yet passed on when a rank aborts, which would be the reason. */
const OUTPUT_DRAIN_MILLISECONDS = 200;

/** This process's place in an MPI job. */
export interface MpiJob {
  /** The link to the other ranks. */
  readonly comm: Communicator;
  /** The file that was loaded, and what it calls itself. */
  readonly library: string;
  /** Ends every rank, and makes the launcher exit with `code`. Print the reason first. */
  abort(code: number): never;
  /** Leaves the job. Collective; a rank that exits without it counts as crashed. */
  finalize(): void;
}

/** Joins the job that the launcher, in `folder` if that is known, has started. Call it once in a process. */
export function openMpi(folder?: string): MpiJob {
  const launch = { ...detectLaunch((name) => Deno.env.get(name)), folder };
  const mpi = loadMpiLibrary(launch, Deno.env.get("ALFVEN_MPI_LIBRARY"));
  const { rank, size } = mpi.initialize();
  if (size === 1 && (launch.size ?? 1) > 1) {
    mpi.finalize();
    throw new InputError(
      `The MPI library ${mpi.file} does not match ${launch.launcher}: ${launch.size} processes were started, but ` +
        "each believes that it is alone. Use the library's own mpirun, set ALFVEN_MPI_LIBRARY to the launcher's " +
        "library, or give srun the library's --mpi option (pmi2 for MPICH, pmix for Open MPI).",
    );
  }
  return {
    comm: {
      kind: "mpi",
      rank,
      size,
      reduce: mpiReduce(mpi, size),
      allToAll: (outgoing) => mpiAllToAll(mpi, size, outgoing),
      halo: (links) => mpiHalo(mpi, links),
    },
    library: `${mpi.file} (${mpi.version})`,
    abort(code) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, OUTPUT_DRAIN_MILLISECONDS);
      mpi.abort(code);
      Deno.exit(code);
    },
    finalize: mpi.finalize,
  };
}
