import { whole } from "../../verify/markdown.ts";
import type { Part } from "../part.ts";
import { medianOf, nodeStepCost, projectFile, type Run, solve } from "../solver.ts";
import { figure, percent } from "../text.ts";
import { interleaved } from "../timing.ts";

const UNSTRUCTURED = projectFile("bench/unstructured_scenario.ts");

/** Node-steps per second, and where a step's time goes. */
export const throughput: Part<Record<string, Run[]>> = {
  about: "node-steps per second and the split by phase",
  measure({ repeats, quick }) {
    const job = (scenario: string, degree: number, more = {}) => () =>
      solve(scenario, { "nodes": quick ? 12 : 200, "end-time": 0.1, degree, ...more });
    // The targets are for the whole run. The other cases stop early, to keep the benchmark short.
    const wholeRun = { "end-time": 0.5 };
    return interleaved(repeats, {
      "P1": job("orszag-tang", 1, wholeRun),
      "P1, 2 threads": job("orszag-tang", 1, { ...wholeRun, threads: 2 }),
      "P1, paper": job("orszag-tang", 1, { preset: "paper" }),
      "P1, unstructured": job(UNSTRUCTURED, 1),
      "P3": job("orszag-tang", 3),
      "P3, paper": job("orszag-tang", 3, { preset: "paper" }),
      "P3, unstructured": job(UNSTRUCTURED, 3),
    });
  },
  report(results) {
    const cases = Object.entries(results), all = Object.values(results);
    const phases = [...new Set(all.flatMap(([{ summary }]) => Object.keys(summary.seconds.phases)))];
    const share = (runs: Run[], phase: string): number =>
      medianOf(runs, ({ seconds }) => (seconds.phases[phase] ?? 0) / Object.values(seconds.phases).reduce(add));
    phases.sort((a, b) => share(all[0], b) - share(all[0], a));
    const { nodes } = all[0][0].summary.configuration, cost = nodeStepCost(results["P1"]);
    const costs = (
      degree: string,
    ): string[] => [
      degree,
      ...["", ", unstructured", ", paper"].map((kind) => figure(nodeStepCost(results[degree + kind]))),
    ];
    const largest = phases.slice(0, 6).map((phase) => `${phase} ${percent(share(all[0], phase))}`);
    return {
      brief: [
        [["µs a node-step", "Regular", "Unstructured", "`--preset paper`"], costs("P1"), costs("P3")],
        `The regular P1 run spends its time on: ${largest.join(", ")}.`,
      ],
      blocks: [
        `Orszag-Tang at \`--nodes ${nodes}\`, without set-up. "Paper" is \`--preset paper\`.`,
        [
          ["Case", "Nodes", "To t", "Steps", "Node-steps/s", "µs a node-step"],
          ...cases.map(([name, runs]) => {
            const { nodes, time, steps } = runs[0].summary, micro = nodeStepCost(runs);
            return [name, whole(nodes), String(time), whole(steps), figure(1e6 / micro), figure(micro)];
          }),
        ],
        [
          ["Phase", ...Object.keys(results)],
          ...phases.map((phase) => [phase, ...all.map((runs) => percent(share(runs, phase)))]),
        ],
      ],
      targets: [
        { name: "P1, µs a node-step, unscaled", figure: cost, sense: "at most", bound: 1 },
        {
          name: "P1, speed of two threads over one",
          figure: cost / nodeStepCost(results["P1, 2 threads"]),
          sense: "at least",
          bound: 1.5,
        },
      ],
    };
  },
};

function add(a: number, b: number): number {
  return a + b;
}
