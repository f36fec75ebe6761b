import { whole } from "../../verify/markdown.ts";
import type { Part } from "../part.ts";
import { PROBLEMS } from "../problems.ts";
import { errorOf, nodeStepCost, type Run, sizeOf } from "../solver.ts";
import { figure } from "../text.ts";
import { interleaved, medianSeconds } from "../timing.ts";

/** A shock tube on an interval and on the paper's strip of triangles. */
export const interval: Part<Record<"interval" | "strip", Run[]>> = {
  about: "Brio-Wu on an interval against the strip of triangles",
  measure({ repeats, quick }) {
    const job = (set: string) => () => PROBLEMS["brio-wu"].run({ nodes: quick ? 60 : 1440, degree: 1, set });
    return interleaved(repeats, { interval: job("interval=true"), strip: job("interval=false") });
  },
  report(results) {
    const ratio = (of: (runs: Run[]) => number): number => of(results.interval) / of(results.strip);
    const error = (runs: Run[]): number => errorOf(runs, "rho");
    const row = ([mesh, runs]: [string, Run[]]): string[] => [mesh, ...[error(runs), medianSeconds(runs)].map(figure)];
    return {
      brief: [[[`Brio-Wu: ${sizeOf(results.strip)}`, "Error", "Seconds"], ...Object.entries(results).map(row)]],
      blocks: [[
        ["Mesh", "Degree, size", "Steps", "L1 error of rho", "Seconds", "µs a node-step"],
        ...Object.entries(results).map(([mesh, runs]) => [
          mesh,
          sizeOf(runs),
          whole(runs[0].summary.steps),
          ...[error(runs), medianSeconds(runs), nodeStepCost(runs)].map(figure),
        ]),
      ]],
      targets: [
        { name: "Error on the interval over the strip's", figure: ratio(error), sense: "at most", bound: 1 },
        { name: "Time on the interval over the strip's", figure: ratio(medianSeconds), sense: "under", bound: 1 },
      ],
    };
  },
};
