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
