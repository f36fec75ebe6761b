import { join } from "../support/paths.ts";

/** The two binary interfaces in use. Intel MPI, MVAPICH and Cray MPICH share MPICH's. */
export type MpiFamily = "mpich" | "openmpi";

/** What the environment says about how this process was started. */
export interface MpiLaunch {
  /** The launcher, as messages name it. */
  readonly launcher: string;
  /** The families that can talk to it, the likeliest first. */
  readonly families: readonly MpiFamily[];
  /** How many processes it started, if it says. */
  readonly size?: number;
  /** The folder of its program. */
  readonly folder?: string;
}

/** Recognises the launcher by the variables that it sets. */
export function detectLaunch(variable: (name: string) => string | undefined): MpiLaunch {
  const count = (name: string): number | undefined => Number(variable(name)) || undefined;
  // Either mpirun may run inside a Slurm job and inherit its variables, so Slurm comes last.
  const openMpiSize = count("OMPI_COMM_WORLD_SIZE");
  if (openMpiSize) return { launcher: "Open MPI's mpirun", families: ["openmpi"], size: openMpiSize };
  if (count("MPI_LOCALNRANKS")) return { launcher: "MPICH's mpirun", families: ["mpich"], size: count("PMI_SIZE") };
  const slurmSize = count("SLURM_STEP_NUM_TASKS");
  return {
    launcher: slurmSize ? "Slurm's srun" : "the launcher",
    families: variable("PMIX_RANK") === undefined ? ["mpich", "openmpi"] : ["openmpi", "mpich"],
    size: count("PMI_SIZE") ?? slurmSize,
  };
}

const isMac = Deno.build.os === "darwin";
/** The names that all libraries of a family share. */
const COMMON_NAMES = isMac
  ? { mpich: "libmpi.12.dylib", openmpi: "libmpi.40.dylib" }
  : { mpich: "libmpi.so.12", openmpi: "libmpi.so.40" };
/** Cray names its library after the compiler, and for GCC after its version, with a link that has none. */
const CRAY_NAMES = [
  "libmpi_cray.so.12",
  "libmpi_intel.so.12",
  "libmpi_nvidia.so.12",
  "libmpi_aocc.so.12",
  "libmpi_gnu.so",
];
/** From the launcher's folder. Intel's library is in the last. */
const NEIGHBOURS = ["../lib", "../lib64", "../lib/release"];

/** The files to try, in order. Debian's own names are last, as a cluster may have that MPI besides its own. */
export function libraryCandidates({ families, folder }: MpiLaunch): string[] {
  return families.flatMap((family) => {
    const name = COMMON_NAMES[family], beside = folder ? NEIGHBOURS.map((path) => join(folder, path, name)) : [];
    if (isMac) return [...beside, name, `/opt/homebrew/lib/${name}`];
    return [...beside, name, ...family === "mpich" ? [...CRAY_NAMES, "libmpich.so.12", "libmpich.so"] : []];
  });
}
