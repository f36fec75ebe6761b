import { startWorkersEarly } from "../driver/rank_workers.ts";
import type { Command } from "./command.ts";
import { EXECUTION_FLAGS, optionsOf } from "./flags.ts";

export default {
  operands: ["DIR"],
  flags: {
    "end-time": { value: "T", about: "a later time to run to" },
    "cfl": { value: "C", about: "another Courant number, as after a failure" },
    "max-nodes": { value: "N", about: "another limit on the nodes of an adaptive mesh" },
    "reference": { value: "FILE.csv", about: "true values at the end time (those of another end time are dropped)" },
    "scenario": { value: "FILE", about: "where the scenario module is now, if it has moved" },
    ...EXECUTION_FLAGS,
    "threads": { value: "N", about: "default: as before, which gives the same bits as an unbroken run" },
  },
  examples: ["results/orszag-tang --end-time 1"],
  async execute([folder], { mpi, ...given }) {
    if (!mpi) startWorkersEarly(Number(given.threads));
    const { supervise } = await import("./supervise.ts"), { resumeJob } = await import("../driver/resume.ts");
    return await supervise(() => Promise.resolve(resumeJob(folder, optionsOf(given), mpi === true)), mpi === true);
  },
} satisfies Command;
