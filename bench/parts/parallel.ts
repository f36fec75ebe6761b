import { MPI_FAMILIES } from "../../tests/extras/mpirun.ts";
import type { Part, Target } from "../part.ts";
import { medianOf, nodeStepCost, type Run, solve } from "../solver.ts";
import { figure, percent } from "../text.ts";
import { execute, interleaved, medianSeconds } from "../timing.ts";

/** Two threads and two MPI ranks against one. */
export const parallel: Part<Record<string, Run[]>> = {
  about: "two threads and two MPI ranks against one",
  async measure({ repeats, quick }) {
    // Enough steps that compiling the code in the first ones, which a lone thread leaves to the idle core, counts little.
    const flags = { "nodes": quick ? 24 : 400, "degree": 1, "end-time": 0.16 };
    const jobs: Record<string, () => Promise<Run>> = {
      "1 thread": () => solve("orszag-tang", flags),
      "2 threads": () => solve("orszag-tang", { ...flags, threads: 2 }),
      // They share nothing but the machine, and so show what its second core is worth.
      "2 separate runs": async () => (await Promise.all([0, 1].map(() => solve("orszag-tang", flags))))[0],
    };
    for (const family of MPI_FAMILIES) {
      if (!await execute(`mpirun.${family}`, ["--version"]).catch(() => undefined)) continue;
      jobs[`1 rank, ${family}`] = () => solve("orszag-tang", flags, { mpi: { family, ranks: 1 } });
      jobs[`2 ranks, ${family}`] = () => solve("orszag-tang", flags, { mpi: { family, ranks: 2 } });
    }
    return interleaved(repeats, jobs);
  },
  report(results) {
    const gain = (name: string, one: string, two: string, bound: number): Target => ({
      name: `Speed of ${name} over one`,
      figure: results[one] && nodeStepCost(results[one]) / nodeStepCost(results[two]),
      sense: "at least",
      bound,
    });
    const waiting = (runs: Run[]): number =>
      medianOf(
        runs,
        ({ communication = {}, seconds }) =>
          Object.values(communication).reduce((sum, traffic) => sum + traffic.seconds, 0) / seconds.stepping,
      );
    const targets = [
      gain("two threads", "1 thread", "2 threads", 1.75),
      ...MPI_FAMILIES.map((family) => gain(`two ${family} ranks`, `1 rank, ${family}`, `2 ranks, ${family}`, 1.75)),
    ];
    const gains = ["threads", ...MPI_FAMILIES].flatMap((kind, k) =>
      targets[k].figure ? `${figure(targets[k].figure)} (${kind})` : []
    );
    const apart = 2 * nodeStepCost(results["1 thread"]) / nodeStepCost(results["2 separate runs"]);
    const control = `Two separate runs side by side make ${figure(apart)} times the steps of one.`;
    const { steps, configuration } = results["1 thread"][0].summary;
    return {
      brief: [`At \`--nodes ${configuration.nodes}\`, two cores speed a step up by ${gains.join(", ")}. ${control}`],
      blocks: [
        `Orszag-Tang, P1, at \`--nodes ${configuration.nodes}\` for ${steps} steps. Speeds are without set-up. ${control}`,
        [
          ["Run", "µs a node-step", "Communicating or waiting", "Whole process, s"],
          ...Object.entries(results).map((
            [name, runs],
          ) => [name, figure(nodeStepCost(runs)), percent(waiting(runs)), figure(medianSeconds(runs))]),
        ],
        ...MPI_FAMILIES.filter((family) => !results[`1 rank, ${family}`])
          .map((family) => `${family} was not run: there is no \`mpirun.${family}\`.`),
      ],
      targets,
    };
  },
};
