import { whole } from "../../verify/markdown.ts";
import type { Part } from "../part.ts";
import { type Run, solve } from "../solver.ts";
import { figure } from "../text.ts";
import { execute } from "../timing.ts";

const NODES_PER_RANK = 250_000;
const RANKS = [2, 16];

/** Whether a rank's memory grows with the mesh when its own share stays the same. Memory needs no repeats. */
export const ranks: Part<Run[]> = {
  about: "a rank's peak memory on 2 and 16 MPI ranks with equal shares (needs 15 GB)",
  async measure({ quick }) {
    if (!await execute("mpirun.openmpi", ["--version"]).catch(() => undefined)) return [];
    const runs: Run[] = [];
    for (const count of RANKS) {
      const nodes = Math.round(Math.sqrt(count * (quick ? 100 : NODES_PER_RANK)));
      runs.push(
        await solve("orszag-tang", { nodes, "degree": 1, "end-time": 1e-5 }, {
          mpi: { family: "openmpi", ranks: count },
        }),
      );
    }
    return runs;
  },
  report(runs) {
    const [few, many] = runs.map(({ summary }) => summary.peakMemory);
    const rows = runs.map((
      { summary: { threads, nodes, peakMemory } },
    ) => [`${threads}`, whole(nodes), figure(peakMemory / 1e6)]);
    const blocks = [
      runs.length > 0
        ? [["Ranks", "Nodes", "Peak memory of a rank, MB"], ...rows]
        : "It was not run: there is no `mpirun.openmpi`.",
    ];
    const name = `A rank's peak memory, ${RANKS[1]} ranks over ${RANKS[0]}`;
    return { brief: blocks, blocks, targets: [{ name, figure: many && many / few, sense: "at most", bound: 1.3 }] };
  },
};
