import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { MpiFamily } from "../numerics/parallel/mpi_launcher.ts";
import type { Summary } from "../core/summary.ts";
import { ENGINE_FLAGS } from "../driver/engine_flags.js";
import { mpirun } from "../tests/extras/mpirun.ts";
import { execute, type Exit, inTemporaryFolder, median, timed } from "./timing.ts";

/** The path of one of the project's files. */
export function projectFile(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

/** Deno's arguments for one of the project's programs, with the tasks' V8 flags. */
export function denoArguments(program: string, ...args: string[]): string[] {
  return ["run", "-A", ENGINE_FLAGS, projectFile(program), ...args];
}

/** Starts the command line of a checkout as the tasks do: through its launcher, which passes the V8 flags. */
export function alfven(args: readonly string[], checkout = projectFile("")): Promise<Exit> {
  return execute(Deno.execPath(), ["run", "--no-config", "--allow-all", join(checkout, "bin/alfven.js"), ...args]);
}

/** Under MPI, or with another checkout than this one. */
interface Route {
  readonly mpi?: { family: MpiFamily; ranks: number };
  readonly checkout?: string;
}

/** The flags of `run`, without their dashes. Undefined ones are left out, and a list repeats its flag. */
export type Flags = Readonly<Record<string, string | number | readonly string[] | undefined>>;

/** One whole process of the solver. */
export interface Run {
  /** From start to exit. */
  readonly seconds: number;
  readonly summary: Summary;
}

/** Runs a scenario in a process of its own with output off, on one thread unless the flags or `mpi` say otherwise. */
export function solve(scenario: string, flags: Flags, { mpi, checkout }: Route = {}): Promise<Run> {
  return inTemporaryFolder(async (folder) => {
    const out = join(folder, "run");
    const all = { threads: mpi ? undefined : 1, ...flags, "output": "none", "checkpoint-every": 0, out };
    const words = Object.entries(all).flatMap(([flag, value]) =>
      [value ?? []].flat().flatMap((each) => [`--${flag}`, `${each}`])
    );
    const args = ["run", scenario, ...words];
    const { seconds } = await timed(
      args.join(" "),
      () =>
        mpi
          ? mpirun(mpi.family, mpi.ranks, denoArguments("main.ts", ...args, "--mpi"), { timeoutSeconds: 600 })
          : alfven(args, checkout),
    );
    return { seconds, summary: JSON.parse(await Deno.readTextFile(join(out, "summary.json"))) };
  });
}

/** The median of a figure in the runs' summaries. */
export function medianOf(runs: readonly Run[], figure: (summary: Summary) => number): number {
  return median(runs.map(({ summary }) => figure(summary)));
}

/** The median cost of one node for one step in microseconds, without set-up. */
export function nodeStepCost(runs: readonly Run[]): number {
  return medianOf(runs, ({ seconds, nodeSteps }) => 1e6 * seconds.stepping / nodeSteps!);
}

/** The relative L1 error of a variable, which is the same in every repeat. */
export function errorOf([{ summary }]: readonly Run[], variable: string): number {
  return summary.errors![variable].L1;
}

/** The size and degree of some runs, such as "P1, 200". */
export function sizeOf([{ summary: { configuration } }]: readonly Run[]): string {
  return `P${configuration.degree}, ${configuration.nodes}`;
}
