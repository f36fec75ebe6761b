import { checkOptions, type Plugin, reduceNumber, rules, scheduleRules, type Simulation } from "../../toolkit.ts";
import { pathIn } from "./files.ts";
import { replaceFile } from "./replace_file.ts";
import { fileSeries, scheduleOf, type SeriesOptions } from "./series.ts";
import { pvdText, pvtuText } from "./vtk/collections.ts";
import { vtuBytes } from "./vtk/vtu.ts";

/** Options of {@linkcode vtuWriter}. */
export interface VtuOptions extends SeriesOptions {
  /** "linear", the default, writes the sub-cells. "lagrange" writes whole elements as VTK's Lagrange cells. */
  cells?: "linear" | "lagrange";
}

/** Writes the current state as NAME.vtu, or under MPI as NAME.pvtu and its pieces. Returns the file's name. */
export function writeVtu(sim: Simulation, name: string, cells?: VtuOptions["cells"]): string {
  const { comm: { kind, rank, size }, directory } = sim;
  if (kind !== "mpi") {
    const snapshot = sim.snapshot();
    if (snapshot) replaceFile(pathIn(directory, `${name}.vtu`), vtuBytes(snapshot, { cells }));
    return `${name}.vtu`;
  }
  const piece = sim.piece(), files = Array.from({ length: size }, (_, r) => `${name}_${r}.vtu`);
  replaceFile(pathIn(directory, files[rank]), vtuBytes(piece, { cells }));
  reduceNumber(sim.comm, 0, "sum"); // No index names a piece that is not there yet.
  if (rank === 0) replaceFile(pathIn(directory, `${name}.pvtu`), pvtuText(piece, files));
  return `${name}.pvtu`;
}

/** Writes `.vtu` files and a `.pvd` series for ParaView. Under MPI each rank writes a piece of a `.pvtu`. */
export function vtuWriter(options: VtuOptions = {}): Plugin {
  checkOptions("vtuWriter", options, {
    ...scheduleRules,
    label: rules.text,
    cells: rules.oneOf("linear", "lagrange"),
  });
  return {
    name: "vtu",
    role: "output",
    remeshable: true,
    gathers: "threads",
    options,
    schedule: scheduleOf(options),
    setup(sim) {
      const series = fileSeries(sim, options.label, sim.comm.kind === "mpi" ? "pvtu" : "vtu");
      function output(): void {
        writeVtu(sim, series.next(), options.cells);
        if (sim.comm.rank === 0) series.write(`${series.stem}.pvd`, pvdText(series.entries));
      }
      return { output, save: series.save, restore: series.restore };
    },
  };
}

/** Writes `.vtp` surfaces through vtk.js, for web viewers. It is far slower than {@linkcode vtuWriter}. */
export function vtpWriter(options: SeriesOptions = {}): Plugin {
  checkOptions("vtpWriter", options, { ...scheduleRules, label: rules.text });
  return {
    name: "vtp",
    role: "output",
    remeshable: true,
    gathers: true,
    options,
    schedule: scheduleOf(options),
    setup(sim) {
      const series = fileSeries(sim, options.label, "vtp");
      async function output(): Promise<void> {
        const name = series.next(), snapshot = sim.snapshot();
        if (!snapshot) return;
        const { vtpBytes } = await import("./vtk/vtp.ts");
        series.write(`${name}.vtp`, await vtpBytes(snapshot));
        series.write(`${series.stem}_vtp.pvd`, pvdText(series.entries));
      }
      return { output, save: series.save, restore: series.restore };
    },
  };
}
