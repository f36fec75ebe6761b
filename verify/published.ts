import type { Summary } from "alfven";
import { figure } from "../cli/text.ts";
import { staysPositive } from "./criteria.ts";
import { table, whole } from "./markdown.ts";
import type { Request, Result, Runner } from "./runs.ts";

/** A run of the published method and, if that failed, the same run with the limiter. */
export interface Trial {
  readonly label: string;
  readonly published: Result;
  readonly limited?: Result;
  /** The run to judge and draw: the one with the limiter, if there is one. */
  readonly shown: Result;
  readonly shownLabel: string;
}

/**
 * Runs the published method, and again with the limiter if it stops or its pressure turns negative. With a `probeTime`,
 * the published method runs to that time first, and no further if it has failed by then.
 */
export async function tryPublished(run: Runner, label: string, request: Request, probeTime?: number): Promise<Trial> {
  const paper: Request = { ...request, preset: "paper" };
  const fails = ({ summary }: Result): boolean => !staysPositive(label, summary).isMet;
  const probe = probeTime ? await run({ ...paper, endTime: probeTime, frames: undefined }) : undefined;
  const published = probe && fails(probe) ? probe : await run(paper);
  if (!fails(published)) return { label, published, shown: published, shownLabel: label };
  const limited = await run({ ...paper, limiter: "positivity" });
  return { label, published, limited, shown: limited, shownLabel: `${label}, with the limiter` };
}

/** The run of the published method, and the one with the limiter if there is one. */
export function runsOf({ label, published, limited, shownLabel }: Trial): [label: string, result: Result][] {
  return limited ? [[label, published], [shownLabel, limited]] : [[label, published]];
}

function row(label: string, { nodes, steps, time, min, configuration: { cfl }, interventions }: Summary): string[] {
  const counts = ["steps with negative p", "limiter: nodes mixed"].map((name) => whole(interventions[name] ?? 0));
  return [label, whole(nodes), String(cfl), whole(steps), figure(time), figure(min.rho), figure(min.p), ...counts];
}

/** A table of how runs went. */
export function runTable(runs: readonly (readonly [label: string, summary: Summary])[]): string {
  return table([
    ["Run", "Nodes", "CFL", "Steps", "To t", "Lowest density", "Lowest p", "Steps with p < 0", "Nodes limited"],
    ...runs.map(([label, summary]) => row(label, summary)),
  ]);
}

/** The same for every run of some trials. */
export function trialTable(trials: readonly Trial[]): string {
  return runTable(trials.flatMap(runsOf).map(([label, { summary }]) => [label, summary]));
}

function failureOf({ label, published: { summary: { status, time, min } } }: Trial): string {
  return `${figure(min.p)} for ${label}${status === "failed" ? ` (which stops at t = ${figure(time)})` : ""}`;
}

/** Whether the published method stayed positive. */
export function describeTrials(trials: readonly Trial[]): string {
  const failed = trials.filter(({ limited }) => limited);
  const lowest = (some: readonly Trial[]): string => figure(Math.min(...some.map(({ shown }) => shown.summary.min.p)));
  if (failed.length === 0) return `The published method stays positive, with p at least ${lowest(trials)}.`;
  return `**The published method loses positivity**: p falls to ${failed.map(failureOf).join(", ")}. ` +
    `With the limiter it is at least ${lowest(failed)}.`;
}
