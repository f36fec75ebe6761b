import type { Job } from "../driver/job.ts";
import type { RunOptions } from "../driver/options.ts";
import { startWorkersEarly } from "../driver/rank_workers.ts";
import type { Command, Given } from "./command.ts";
import { EXECUTION_FLAGS, FOLDER_FLAGS, METHOD_FLAGS, optionsOf } from "./flags.ts";

async function makeJob(scenario: string, { output, ...given }: Given): Promise<Job> {
  const { createJob } = await import("../driver/job.ts"), { splitChoices } = await import("../driver/plugin_choice.ts");
  const options: RunOptions = { ...optionsOf(given), output: output ? splitChoices(output as string) : undefined };
  if (options.out === undefined) {
    const { defaultFolder } = await import("../driver/folder.ts"),
      { defineScenarioOf } = await import("../driver/plan.ts");
    options.out = defaultFolder((await defineScenarioOf(scenario, options.set)).name, options.force);
  }
  return createJob(scenario, options);
}

export default {
  operands: ["SCENARIO"],
  flags: {
    ...METHOD_FLAGS,
    ...FOLDER_FLAGS,
    "output": { value: "LIST", about: "the writers, as in vtu:every=0.1,png; none leaves the summary and probes" },
    "probes": { value: "FILE.csv", about: "points in columns x, y, z at which to record the solution" },
    ...EXECUTION_FLAGS,
  },
  examples: ["orszag-tang", "./my_scenario.ts --degree 3 --nodes 300", "brio-wu --viscosity first-order:scale=0.25"],
  async execute([scenario], { mpi, ...given }) {
    if (!mpi) startWorkersEarly(Number(given.threads));
    const { supervise } = await import("./supervise.ts");
    return await supervise(() => makeJob(scenario, given), mpi === true);
  },
} satisfies Command;
