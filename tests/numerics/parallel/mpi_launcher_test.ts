import assert from "node:assert/strict";
import { detectLaunch, libraryCandidates } from "../../../numerics/parallel/mpi_launcher.ts";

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

Deno.test({
  name: "the library beside the launcher is tried first, and Debian's MPICH last",
  ignore: Deno.build.os !== "linux",
  fn() {
    const files = libraryCandidates({ launcher: "", families: ["mpich"], folder: "/opt/intel/bin" });
    assert.deepEqual([files[0], files.at(-2)], ["/opt/intel/lib/libmpi.so.12", "libmpich.so.12"]);
    for (const name of ["/opt/intel/lib/release/libmpi.so.12", "libmpi.so.12", "libmpi_cray.so.12"]) {
      assert.ok(files.includes(name));
    }
  },
});
