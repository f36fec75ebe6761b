import type { Configuration, Summary } from "../../core/summary.ts";
import { type Rule, rules } from "../../numerics/support/options.ts";
import type { StoredRefinement } from "../adapt/refinement.ts";
import type { Job } from "../job.ts";
import { objectWith, optional } from "./header_rules.ts";

/** What a scenario said when a checkpoint was written, whatever the flags made of it. */
export interface ScenarioMarks {
  readonly endTime: number;
  readonly nodes: number;
  readonly degree: number;
  /** By primitive component: a weighted sum of the initial state over the mesh, and the sum of its size. */
  readonly initial: Readonly<Record<string, readonly number[]>>;
  /** By role: a checksum of the functions that its plugins were given. */
  readonly functions: Readonly<Record<string, number>>;
}

/** What a checkpoint keeps of a run beside the solution. It is part of the format: add to it, and change nothing. */
export interface SavedRun {
  /** Absent if the run was given objects, which cannot be stored. It does not name the folder, which may move. */
  readonly job?: Pick<Job, "scenario" | "options">;
  readonly threads: number;
  readonly configuration: Configuration;
  /** Format 1 has none. */
  readonly marks?: ScenarioMarks;
  /** Whether the mesh is a grid, which needs less memory. */
  readonly regularMesh?: boolean;
  /** Whether the scenario's map moves the stored mesh. */
  readonly mappedMesh?: boolean;
  /** If the mesh adapts: how it is made from the stored one, which is then its base. */
  readonly refinement?: StoredRefinement;
  /** Absent if the mesh was the same in every step. */
  readonly nodeSteps?: number;
  readonly initialTotals: Record<string, number>;
  readonly initialSizes: Record<string, number>;
  readonly minima: Record<string, number>;
  readonly interventions: Record<string, number>;
  readonly warnings: readonly string[];
  readonly seconds: Summary["seconds"];
}

const byName = (rule: Rule): Rule => ({
  expected: "values by name",
  accepts: (value) => objectWith().accepts(value) && Object.values(value as object).every((item) => rule.accepts(item)),
});
const numbers = byName(rules.number);

/** Whether a value read from a file is a {@linkcode SavedRun}. */
export const SAVED_RUN_RULE: Rule = objectWith({
  job: optional(objectWith({ scenario: rules.text, options: objectWith() })),
  marks: optional(objectWith({ initial: byName(rules.listOf(rules.number)), functions: numbers })),
  threads: rules.count,
  configuration: objectWith({
    name: rules.text,
    mesh: objectWith(),
    degree: rules.count,
    endTime: rules.positive,
    plugins: rules.listOf(objectWith()),
  }),
  refinement: optional(objectWith({ tags: rules.listOf(rules.text), schedule: numbers })),
  nodeSteps: optional(rules.nonNegative),
  initialTotals: numbers,
  initialSizes: numbers,
  minima: numbers,
  interventions: objectWith(),
  warnings: rules.listOf(rules.text),
  seconds: objectWith({ setup: rules.number, total: rules.number, phases: numbers }),
});
