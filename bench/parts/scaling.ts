import { whole } from "../../verify/markdown.ts";
import type { Part } from "../part.ts";
import { alfven, medianOf, nodeStepCost, type Run, solve } from "../solver.ts";
import { figure } from "../text.ts";
import { interleaved, medianSeconds, timed } from "../timing.ts";

type Results = Record<"small" | "medium" | "large", Run[]> & { help: { seconds: number }[] };

function peakMemory(runs: Run[]): number {
  return medianOf(runs, (summary) => summary.peakMemory);
}

/** Everything but the steps, so that loading the program and closing the run count too. */
function overhead(runs: Run[]): number {
  return medianSeconds(runs.map(({ seconds, summary }) => ({ seconds: seconds - summary.seconds.stepping })));
}

/** How cost and memory grow with the mesh. */
export const scaling: Part<Results> = {
  about: "cost, memory and set-up from 100,000 to 1,000,000 nodes",
  measure({ repeats, quick }) {
    const job = (nodes: number, endTime: number) => () =>
      solve("orszag-tang", { "degree": 1, "nodes": quick ? Math.round(nodes / 25) : nodes, "end-time": endTime });
    return interleaved(repeats, {
      // It takes more steps, or compiling the code in the first ones would raise its cost and flatter the growth.
      small: job(316, 0.16),
      large: job(1000, 0.016),
      medium: job(500, 0.032),
      help: async () => {
        const { seconds } = await timed("--help", () => alfven(["--help"]));
        return { seconds };
      },
    });
  },
  report({ small, medium, large, help }) {
    const perNode = (runs: Run[]): number => peakMemory(runs) / runs[0].summary.nodes / 1000;
    const at = (runs: Run[]): string => `${whole(runs[0].summary.nodes)} nodes`;
    const row = (runs: Run[]): string[] => [
      whole(runs[0].summary.nodes),
      whole(runs[0].summary.steps),
      ...[nodeStepCost(runs), overhead(runs), peakMemory(runs) / 1e6, perNode(runs)].map(figure),
    ];
    const briefRow = (
      runs: Run[],
    ): string[] => [
      whole(runs[0].summary.nodes),
      ...[nodeStepCost(runs), overhead(runs), peakMemory(runs) / 1e9].map(figure),
    ];
    return {
      brief: [[["Nodes", "µs a node-step", "Set-up, s", "Memory, GB"], ...[small, medium, large].map(briefRow)]],
      blocks: [
        "Orszag-Tang, P1. Set-up is all of the process but its steps, and memory is all that the process held.",
        [
          ["Nodes", "Steps", "µs a node-step", "Set-up, s", "Peak memory, MB", "KB a node"],
          ...[small, medium, large].map(row),
        ],
      ],
      targets: [
        {
          name: `Growth of a node-step's cost, ${at(small)} to ${at(large)}`,
          figure: nodeStepCost(large) / nodeStepCost(small),
          sense: "at most",
          bound: 1.5,
        },
        ...[small, large].map((runs) =>
          ({ name: `Peak memory at ${at(runs)}, KB a node`, figure: perNode(runs), sense: "under", bound: 2 }) as const
        ),
        { name: `Peak memory at ${at(medium)}, GB`, figure: peakMemory(medium) / 1e9, sense: "under", bound: 1 },
        ...[medium, large].map((runs) =>
          ({
            name: `Set-up at ${at(runs)}, µs a node`,
            figure: 1e6 * overhead(runs) / runs[0].summary.nodes,
            sense: "at most",
            bound: 4,
          }) as const
        ),
        { name: "`--help`, s", figure: medianSeconds(help), sense: "under", bound: 0.3 },
      ],
    };
  },
};
