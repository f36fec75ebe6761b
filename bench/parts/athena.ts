import { whole } from "../../verify/markdown.ts";
import type { Part, Target } from "../part.ts";
import { ATHENA_NOT_RUN, type AthenaRun, CELLS_OF_A, runAthena } from "../peers/athena.ts";
import { PROBLEMS } from "../problems.ts";
import { errorOf, nodeStepCost, type Run, sizeOf } from "../solver.ts";
import { figure } from "../text.ts";
import { interleaved, medianSeconds } from "../timing.ts";

type Results = Record<"vortex" | "oneThread" | "twoThreads" | "p1" | "p3", Run[]> & { peer: AthenaRun[] };

/** The time to an accuracy and the cost of a step, against Athena++. */
export const athena: Part<Results> = {
  about: "time to an accuracy and cost of a step against Athena++",
  measure({ repeats, quick, athena }) {
    const { vortex, "orszag-tang": orszagTang } = PROBLEMS;
    const nodes = quick ? 18 : undefined, cells = nodes ?? CELLS_OF_A;
    let latest: Run;
    return interleaved(repeats, {
      vortex: () => vortex.run({ nodes }),
      oneThread: async () => latest = await orszagTang.run({ nodes }),
      peer: () => runAthena(athena, cells),
      twoThreads: () => orszagTang.run({ nodes, threads: 2 }),
      // The scenario's defaults may be this very run.
      p1: async () => sizeOf([latest]) === `P1, ${cells}` ? latest : await orszagTang.run({ nodes: cells, degree: 1 }),
      p3: () => orszagTang.run({ nodes: cells, degree: 3 }),
    });
  },
  report({ vortex, oneThread, twoThreads, p1, p3, peer }) {
    const a = peer.length > 0 ? medianSeconds(peer) : undefined, peerCost = a && 1e6 * a / peer[0].cellSteps;
    const inA = (runs: Run[]): number | undefined => a && medianSeconds(runs) / a;
    const rate = (runs: Run[]): number | undefined => peerCost && peerCost / nodeStepCost(runs);
    const spread = (runs: readonly { seconds: number }[]): string =>
      [Math.min, Math.max].map((pick) => figure(pick(...runs.map(({ seconds }) => seconds)))).join(" to ");
    const row = (name: string, runs: Run[], variable: string): string[] => [
      name,
      sizeOf(runs),
      whole(runs[0].summary.steps),
      `${variable} ${figure(errorOf(runs, variable))}`,
      figure(medianSeconds(runs)),
      spread(runs),
      figure(nodeStepCost(runs)),
    ];
    const targets: Target[] = [
      { name: "Vortex, error of B", figure: errorOf(vortex, "B"), sense: "at most", bound: 2.8e-4 },
      { name: "Vortex, time in A", figure: inA(vortex), sense: "at most", bound: 0.29 },
      { name: "Orszag-Tang, error of rho", figure: errorOf(oneThread, "rho"), sense: "at most", bound: 1.31e-2 },
      { name: "Orszag-Tang, time in A", figure: inA(oneThread), sense: "at most", bound: 1.5 },
      { name: "Orszag-Tang on two threads, time in A", figure: inA(twoThreads), sense: "under", bound: 1 },
      { name: "P1 node-steps/s over Athena++'s cell-steps/s", figure: rate(p1), sense: "at least", bound: 0.8 },
      { name: "P3 node-steps/s over Athena++'s cell-steps/s", figure: rate(p3), sense: "at least", bound: 0.4 },
      {
        name: "P1, µs a node-step, scaled to Athena++ at 0.5",
        figure: peerCost && 0.5 * nodeStepCost(p1) / peerCost,
        sense: "at most",
        bound: 1,
      },
    ];
    const briefRow = (
      name: string,
      runs: Run[],
      variable: string,
    ): string[] => [`${name}: ${sizeOf(runs)}`, figure(errorOf(runs, variable)), a ? figure(inA(runs)!) : "-"];
    return {
      brief: [
        a === undefined ? ATHENA_NOT_RUN : `A is ${figure(a)} s, or ${figure(peerCost!)} µs a cell-step.`,
        [
          ["Defaults: degree, size", "Error", "Time in A"],
          briefRow("Orszag-Tang", oneThread, "rho"),
          briefRow("On two threads", twoThreads, "rho"),
          briefRow("Vortex", vortex, "B"),
        ],
      ],
      blocks: [
        a === undefined
          ? ATHENA_NOT_RUN
          : `A = ${figure(a)} s (${spread(peer)}): Athena++ on ${peer[0].cells} by ${peer[0].cells} cells, at ` +
            `${figure(peerCost!)} µs a cell-step.`,
        [
          ["Run", "Degree, size", "Steps", "L1 error", "Seconds", "Range", "µs a node-step"],
          row("Vortex, defaults", vortex, "B"),
          row("Orszag-Tang, defaults", oneThread, "rho"),
          row("The same on two threads", twoThreads, "rho"),
          row("Orszag-Tang", p1, "rho"),
          row("Orszag-Tang", p3, "rho"),
        ],
      ],
      targets,
    };
  },
};
