import type { Part } from "../part.ts";
import { denoArguments, medianOf, nodeStepCost, type Run, sizeOf, solve } from "../solver.ts";
import type { CountRequest, Counts } from "../step_counter.ts";
import { figure, percent } from "../text.ts";
import { execute, timed } from "../timing.ts";

/** How far a step is from what the core could do. */
export const bandwidth: Part<Counts & { runs: Run[][] }> = {
  about: "a step's bytes and operations against the core's limits",
  async measure({ repeats, quick }) {
    const request: CountRequest = {
      runs: [1, 3].map((degree) => ({ nodes: quick ? 12 : 198, degree })),
      streamLength: quick ? 2 ** 18 : 2 ** 25,
      sampleSeconds: quick ? 0.01 : 1,
    };
    const args = denoArguments("bench/step_counter.ts", JSON.stringify(request)), runs: Run[][] = [];
    const { stdout } = await timed("The step counter", () => execute(Deno.execPath(), args));
    for (const flags of request.runs) {
      runs.push([]);
      for (let k = 0; k < repeats; k++) runs.at(-1)!.push(await solve("orszag-tang", flags));
    }
    return { ...JSON.parse(stdout), runs };
  },
  report({ core, steps, runs }) {
    const rows = steps.map(({ bytes, operations }, k) => {
      const seconds = nodeStepCost(runs[k]) / 1e6;
      return [
        sizeOf(runs[k]),
        ...[bytes / 1000, operations, 1e6 * seconds].map(figure),
        ...[bytes / seconds / core.cacheBytes, operations / seconds / core.operations].map(percent),
        figure(medianOf(runs[k], ({ peakMemory, nodes }) => peakMemory / nodes / 1000)),
      ];
    });
    const blocks = [
      `The core does ${figure(core.operations / 1e9)} billion operations a second. It loads ` +
      `${figure(core.cacheBytes / 1e9)} GB/s from its nearest cache, and streams ${figure(core.memoryBytes / 1e9)} ` +
      "GB/s from memory.",
      [
        ["A node-step", "KB moved", "Operations", "µs", "Of the cache's rate", "Of the operations' rate", "KB held"],
        ...rows,
      ],
    ];
    return { brief: blocks, blocks };
  },
};
