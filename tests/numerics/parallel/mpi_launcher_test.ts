import assert from "node:assert/strict";
import { detectLaunch } from "../../../numerics/parallel/mpi_launcher.ts";

const launchWith = (variables: Record<string, string>) => detectLaunch((name) => variables[name]);

Deno.test("the launcher decides which MPI library is tried first and how many ranks to expect", () => {
  const cases: [Record<string, string>, string, number | undefined][] = [
    [{ OMPI_COMM_WORLD_SIZE: "8", PMIX_RANK: "0", SLURM_STEP_NUM_TASKS: "2" }, "openmpi", 8],
    [{ MPI_LOCALNRANKS: "4", PMI_SIZE: "8", SLURM_STEP_NUM_TASKS: "2" }, "mpich", 8],
    [{ SLURM_STEP_NUM_TASKS: "6", PMIX_RANK: "0" }, "openmpi mpich", 6],
    [{ SLURM_STEP_NUM_TASKS: "6" }, "mpich openmpi", 6],
    [{ SLURM_NTASKS: "6" }, "mpich openmpi", undefined],
  ];
  for (const [variables, families, size] of cases) {
    const launch = launchWith(variables);
    assert.deepEqual([launch.families.join(" "), launch.size], [families, size]);
  }
});
