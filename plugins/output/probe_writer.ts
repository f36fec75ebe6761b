import type { Plugin } from "../../toolkit.ts";
import { csvLine } from "./csv.ts";
import { growingFile } from "./growing_file.ts";
import { type SampledTable, tableSampler } from "./table_sampler.ts";

/** Writes `probes.csv`: the solution at a table's points, whenever a timed writer fires and at the end. */
export function probeWriter(table: SampledTable): Plugin {
  return {
    name: "probes",
    role: "output",
    remeshable: true,
    options: { file: table.path },
    setup(sim) {
      const { layout: { width, componentNames }, space: { dimension: d } } = sim;
      const { points, sample } = tableSampler(sim, table),
        { append, start, save, restore } = growingFile(sim, "probes.csv");
      const heading = csvLine(["t", ..."xyz".slice(0, d), ...componentNames]);
      function output(): void {
        const values = sample();
        if (sim.comm.rank > 0) return;
        const line = (row: number): string =>
          csvLine([
            sim.time,
            ...points.subarray(row * d, (row + 1) * d),
            ...values.subarray(row * width, (row + 1) * width),
          ]);
        append(table.lines.map((_, row) => line(row)).join(""), heading);
      }
      return { output, start, save, restore };
    },
  };
}
