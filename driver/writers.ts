import type { Plugin, ScenarioDefinition } from "../core/plugin.ts";
import { InputError } from "../numerics/support/errors.ts";
import { CATALOGUE } from "../plugins/catalogue.ts";
import { reportRecorder } from "../plugins/output/report_writer.ts";
import type { Job } from "./job.ts";
import { createPlugin } from "./plugin_choice.ts";

const STANDARD = Object.entries(CATALOGUE.output).filter(([, { standard }]) => standard).sort();
const DEFAULT_FRAMES = 5;

/** Whether a writer brings the whole solution to rank 0. */
export function gathersSolution({ gathers }: Plugin, { mpi }: Job): boolean {
  return gathers === "threads" ? !mpi : gathers === true;
}

/** The writers that a run has unasked. Under MPI, only those that leave the solution spread out. */
function standardNames(job: Job): string[] {
  return STANDARD.filter(([, { create }]) => !job.mpi || !gathersSolution(create({} as never), job)).map(([name]) =>
    name
  );
}

/** Stands in for a writer that MPI leaves out, so that the run takes the same steps as it does on threads. */
function timesOf({ name, schedule }: Plugin): Plugin[] {
  if (!schedule?.every && !schedule?.times) return [];
  return [{ name: `times-of-${name}`, role: "output", remeshable: true, schedule, setup: () => ({ output() {} }) }];
}

/**
 * The writers of a run: those named, or else the scenario's and the standard ones that it lacks. A name takes the
 * scenario's own writers of that name if it has any. A standard writer adds no times to a scenario that has its own.
 */
export async function chooseWriters(
  job: Job,
  declared: readonly Plugin[],
  duration: number,
  notices: string[],
): Promise<Plugin[]> {
  const { output, out } = job.options, every = duration / DEFAULT_FRAMES;
  if (out === undefined) {
    if (output?.some((choice) => choice !== "none")) throw new InputError('Writers need a folder: give "out" too.');
    return [];
  }
  if (output?.includes("none") && output.length > 1) {
    throw new InputError("--output none cannot go with other writers.");
  }
  const recorder = job.recordsReport ? [reportRecorder({ every })] : [];
  if (output?.includes("none")) return recorder;

  const isDeclared = (name: unknown): boolean => declared.some((plugin) => plugin.name === name);
  const leftOut = output || !job.mpi ? [] : declared.filter((plugin) => gathersSolution(plugin, job));
  if (leftOut.length > 0) {
    const names = [...new Set(leftOut.map(({ name }) => name))].join(", ");
    notices.push(`Left out, as rank 0 would hold the whole solution: ${names}. Name a writer in --output to have it.`);
  }
  const own = declared.flatMap((plugin) =>
    leftOut.includes(plugin) ? timesOf(plugin) : !output || output.includes(plugin.name) ? [plugin] : []
  );
  const others = (output ?? standardNames(job)).filter((choice) => !isDeclared(choice));
  const named = await Promise.all(others.map((choice) => createPlugin("output", choice)));
  const hasTimes = [...own, ...named].some(({ schedule }) => schedule?.every || schedule?.times);
  const times = Object.fromEntries(
    STANDARD.map(([name, { standard }]) => [name, standard === "timed" ? { every } : {}]),
  );
  const standard = hasTimes ? named : await Promise.all(others.map((choice) => createPlugin("output", choice, times)));
  return [...own, ...standard, ...recorder];
}

/** A warning for each writer with a time that the run will not reach. */
export function lateOutputs({ plugins, endTime }: ScenarioDefinition): string[] {
  return plugins.flatMap(({ name, schedule }) => {
    const late = schedule?.times?.filter((time) => time > endTime * (1 + 1e-12)) ?? [];
    if (late.length === 0) return [];
    return `The writer "${name}" will write nothing for t = ${
      late.join(", ")
    }, which is after the end at ${endTime}. ` +
      "Give an earlier time, or a later --end-time.";
  });
}
