import type { Part } from "../part.ts";
import { type Flags, projectFile, type Run, solve } from "../solver.ts";
import { figure } from "../text.ts";
import { interleaved, medianSeconds } from "../timing.ts";

const NOT_RUN = "No other checkout was run: that takes `--baseline DIR`.";

/** `bound` is the most time that it may take, over that of release 56f4dcd. A brief run is repeated more often. */
const CASES: Readonly<Record<string, { scenario: string; flags: Flags; bound: number; isBrief?: true }>> = {
  "`blast-3d` at 64": { scenario: "blast-3d", flags: { nodes: 64 }, bound: 0.55 },
  "Orszag-Tang, P3, unstructured, at 200": {
    scenario: projectFile("bench/unstructured_scenario.ts"),
    flags: { nodes: 200, degree: 3 },
    bound: 0.55,
  },
  "`sod` at 100": { scenario: "sod", flags: { nodes: 100 }, bound: 0.5, isBrief: true },
};

/** Whole runs to one end time, in turns with another checkout's. */
export const baseline: Part<Record<string, Record<"ours" | "theirs", Run[]>>> = {
  about: "whole runs against another checkout, such as a release",
  async measure({ repeats, quick, baseline: checkout }) {
    const results: Record<string, Record<"ours" | "theirs", Run[]>> = {};
    for (const [name, { scenario, flags, isBrief }] of checkout ? Object.entries(CASES) : []) {
      const all = { ...flags, ...quick ? { nodes: 12 } : {} };
      results[name] = await interleaved(isBrief ? 7 * repeats : repeats, {
        ours: () => solve(scenario, all),
        theirs: () => solve(scenario, all, { checkout }),
      });
    }
    return results;
  },
  report(results) {
    const ratioOf = (name: string): number | undefined =>
      results[name] && medianSeconds(results[name].ours) / medianSeconds(results[name].theirs);
    const rows = Object.entries(results).map((
      [name, { ours, theirs }],
    ) => [name, ...[medianSeconds(ours), medianSeconds(theirs), ratioOf(name)!].map(figure)]);
    const blocks = [rows.length > 0 ? [["Run", "Seconds", "The other's", "Ratio"], ...rows] : NOT_RUN];
    const targets = Object.entries(CASES).map(([name, { bound }]) =>
      ({ name: `${name}, time over the other's`, figure: ratioOf(name), sense: "at most", bound }) as const
    );
    return { brief: blocks, blocks, targets };
  },
};
