import { whole } from "../../verify/markdown.ts";
import type { Part, Target } from "../part.ts";
import { ATHENA_NOT_RUN, type AthenaRun, CELLS_OF_A, runAthena } from "../peers/athena.ts";
import { type Problem, PROBLEMS, SHOCK_CLOUD, sizeFor } from "../problems.ts";
import { errorOf, nodeStepCost, type Run, sizeOf } from "../solver.ts";
import { figure } from "../text.ts";
import { interleaved, medianSeconds } from "../timing.ts";

/** An error that Athena++ is known to reach, and the most time that we may take for it, in A. */
interface Race {
  readonly problem: Problem;
  readonly error: number;
  readonly bound: number;
  readonly threads?: number;
}

const RACES: Readonly<Record<string, Race>> = {
  "Orszag-Tang": { problem: PROBLEMS["orszag-tang"], error: 1.31e-2, bound: 0.45 },
  "Orszag-Tang, two threads": { problem: PROBLEMS["orszag-tang"], error: 1.31e-2, bound: 0.27, threads: 2 },
  "Shock and cloud": { problem: SHOCK_CLOUD, error: 5.4e-2, bound: 0.45 },
  "Vortex": { problem: PROBLEMS.vortex, error: 2.8e-4, bound: 0.07 },
};

/** The time to an accuracy, against Athena++. */
export const athena: Part<{ peer: AthenaRun[]; ours: Record<string, Run[]> }> = {
  about: "time to an accuracy against Athena++",
  async measure({ repeats, quick, athena }) {
    const sizes = new Map<Problem, number>(), jobs: Record<string, () => Promise<Run>> = {};
    for (const [name, { problem, error, threads = 1 }] of Object.entries(RACES)) {
      if (!sizes.has(problem)) sizes.set(problem, quick ? 18 : await sizeFor(problem, error));
      jobs[name] = () => problem.run({ nodes: sizes.get(problem), threads });
    }
    const { peer, ...ours } = await interleaved(repeats, {
      peer: () => runAthena(athena, quick ? 18 : CELLS_OF_A),
      ...jobs,
    });
    return { peer, ours };
  },
  report({ peer, ours }) {
    const a = peer.length > 0 ? medianSeconds(peer) : undefined;
    const spread = (runs: readonly { seconds: number }[]): string =>
      [Math.min, Math.max].map((pick) => figure(pick(...runs.map(({ seconds }) => seconds)))).join(" to ");
    const races = Object.entries(RACES).map(([name, race]) => {
      const runs = ours[name];
      return { name, race, runs, error: errorOf(runs, race.problem.variable), inA: a && medianSeconds(runs) / a };
    });
    const ofPeer = a === undefined
      ? ATHENA_NOT_RUN
      : `A is ${figure(a)} s (${spread(peer)}), or ${figure(1e6 * a / peer[0].cellSteps)} µs a cell-step.`;
    return {
      brief: [ofPeer, [
        ["Problem", "Degree, size", "Error", "Time in A"],
        ...races.map(({ name, runs, error, inA }) => [name, sizeOf(runs), figure(error), inA ? figure(inA) : "-"]),
      ]],
      blocks: [ofPeer, [
        ["Run", "Degree, size", "Steps", "L1 error", "Seconds", "Range", "µs a node-step"],
        ...races.map(({ name, runs, error }) => [
          ...[name, sizeOf(runs), whole(runs[0].summary.steps), figure(error)],
          ...[figure(medianSeconds(runs)), spread(runs), figure(nodeStepCost(runs))],
        ]),
      ]],
      targets: races.flatMap(({ name, race, error, inA }): Target[] => [
        { name: `${name}, error of ${race.problem.variable}`, figure: error, sense: "at most", bound: race.error },
        { name: `${name}, time in A`, figure: inA, sense: "at most", bound: race.bound },
      ]),
    };
  },
};
