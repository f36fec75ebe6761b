import { whole } from "../../verify/markdown.ts";
import type { Part } from "../part.ts";
import { nodeStepCost, type Run, sizeOf, solve } from "../solver.ts";
import { figure } from "../text.ts";

/** A whole run on tetrahedra. It is long, and no target is a time, so it is made once. */
export const blast3d: Part<Run> = {
  about: "cost, positivity, drift and memory of the 3D blast at 64^3 nodes, run once",
  measure: ({ quick }) => solve("blast-3d", { nodes: quick ? 8 : 64, degree: 1 }),
  report(run) {
    const { nodes, steps, min, drift, peakMemory, interventions, seconds } = run.summary;
    const corrections = Object.entries(interventions).map(([name, count]) => `${name} ${whole(count)}`);
    const largestDrift = Math.max(...Object.values(drift).map(Math.abs));
    return {
      brief: [`\`blast-3d\` on ${whole(nodes)} nodes needs ${figure(peakMemory / 1e9)} GB.`],
      blocks: [
        [
          ["Degree, size", "Nodes", "Steps", "Seconds, one run", "Set-up, s", "µs a node-step"],
          [sizeOf([run]), whole(nodes), whole(steps), ...[run.seconds, seconds.setup, nodeStepCost([run])].map(figure)],
        ],
        `Corrections: ${corrections.join(", ") || "none"}.`,
      ],
      targets: [
        { name: "Lowest pressure in any step", figure: min.p, sense: "above", bound: 0 },
        { name: "Largest drift of a conserved total", figure: largestDrift, sense: "under", bound: 1e-11 },
        { name: "Peak memory, GB", figure: peakMemory / 1e9, sense: "under", bound: 3 },
      ],
    };
  },
};
