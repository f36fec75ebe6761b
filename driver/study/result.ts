import { type Rule, rules } from "../../numerics/support/options.ts";
import type { Status } from "../../core/summary.ts";
import { METHOD_RULES, RUN_RULES } from "../options.ts";
import { type RunResult, solutionOf } from "../run.ts";
import type { Attempt } from "./attempt.ts";

/** What `compare` and `converge` take besides the method. */
export interface StudyOptions {
  /** The variable whose error counts. By default, a variable whose true value is uniform is passed over. */
  field?: string;
  /** The threads of each run. The default is 1, unless there are cores to spare. */
  threads?: number;
  /** The runs at a time. The default is what the cores and the memory allow. */
  jobs?: number;
  /** The folder for results. Without it, nothing is written. */
  out?: string;
  /** Allows earlier results in `out` to be replaced. */
  force?: boolean;
  /** Stops the runs under way and starts no more. */
  signal?: AbortSignal;
}

const { threads, out, force, signal } = RUN_RULES;

export const STUDY_RULES: Readonly<Record<string, Rule>> = {
  ...METHOD_RULES,
  ...{ field: rules.text, threads, jobs: rules.count, out, force, signal } satisfies Record<keyof StudyOptions, Rule>,
};

/** One run of a study. If it finished it has all that `run` returns; if not, as much as it got to. */
export interface StudyRun extends Partial<RunResult> {
  /** What sets it apart from the others, such as "residual, P3". */
  readonly label: string;
  /** How it ended. */
  readonly status: Status;
  /** Why it failed. */
  readonly reason?: string;
}

export function studyRunOf(label: string, { status, reason, summary, snapshot }: Attempt): StudyRun {
  return { label, status, reason, summary, ...snapshot && solutionOf(snapshot) };
}
