import type { Plugin } from "../../toolkit.ts";
import { csvLine } from "./csv.ts";
import { growingFile } from "./growing_file.ts";
import { type SampledTable, type Sampler, tableSampler } from "./table_sampler.ts";

/** Writes `probes.csv`: the solution at a table's points, whenever a timed writer fires and at the end. */
export function probeWriter(table: SampledTable): Plugin {
  let isChecked = false;
  return {
    name: "probes",
    role: "output",
    remeshable: true,
    options: { file: table.path },
    setup(sim) {
      const { layout: { width, componentNames }, space: { dimension: d } } = sim;
      // A point outside is refused before the run. Later meshes cover the same domain, and most see no output.
      let located: Sampler | undefined = isChecked ? undefined : tableSampler(sim, table);
      isChecked = true;
      const { append, start, save, restore } = growingFile(sim, "probes.csv");
      const heading = csvLine(["t", ..."xyz".slice(0, d), ...componentNames]);
      function output(): void {
        const { points, sample } = located ??= tableSampler(sim, table), values = sample();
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
