import type { Configuration, Summary } from "../../core/summary.ts";
import { type Rule, rules } from "../../numerics/support/options.ts";
import type { Job } from "../job.ts";
import { objectWith } from "./header_rules.ts";

/** What a checkpoint keeps of a run beside the solution. It is part of the format: add to it, and change nothing. */
export interface SavedRun {
  /** Absent if the run was given objects, which cannot be stored. It does not name the folder, which may move. */
  readonly job?: Pick<Job, "scenario" | "options">;
  readonly threads: number;
  readonly configuration: Configuration;
  /** Whether the mesh is a grid, which needs less memory. */
  readonly regularMesh?: boolean;
  readonly initialTotals: Record<string, number>;
  readonly initialSizes: Record<string, number>;
  readonly minima: Record<string, number>;
  readonly interventions: Record<string, number>;
  readonly warnings: readonly string[];
  readonly seconds: Summary["seconds"];
}

const numbers: Rule = {
  expected: "numbers by name",
  accepts: (value) => objectWith().accepts(value) && Object.values(value as object).every(Number.isFinite),
};
const job = objectWith({ scenario: rules.text, options: objectWith() });

/** Whether a value read from a file is a {@linkcode SavedRun}. */
export const SAVED_RUN_RULE: Rule = objectWith({
  job: { ...job, accepts: (value) => value === undefined || job.accepts(value) },
  threads: rules.count,
  configuration: objectWith({
    name: rules.text,
    mesh: objectWith(),
    degree: rules.count,
    endTime: rules.positive,
    plugins: rules.listOf(objectWith()),
  }),
  initialTotals: numbers,
  initialSizes: numbers,
  minima: numbers,
  interventions: objectWith(),
  warnings: rules.listOf(rules.text),
  seconds: objectWith({ setup: rules.number, total: rules.number, phases: numbers }),
});
