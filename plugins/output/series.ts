import type { Hooks, Schedule, Simulation } from "../../toolkit.ts";
import { numberedFiles, numberedName } from "./numbered_files.ts";
import type { SeriesEntry } from "./vtk/collections.ts";

/** Options of the writers that make a numbered file at each time. With no time given, they write at the end. */
export interface SeriesOptions extends Schedule {
  /** Added to the files' names, to tell two writers of one kind apart. */
  label?: string;
}

/** The schedule among a writer's options. */
export function scheduleOf({ every, times, everySteps }: Schedule): Schedule {
  return { every, times, everySteps };
}

/** Numbered files, one for each time, that carry on after a resume or a change of mesh. */
export interface Series extends Required<Pick<Hooks, "save" | "restore">> {
  /** What every file's name starts with. */
  readonly stem: string;
  /** The files so far, and their times. */
  readonly entries: readonly SeriesEntry[];
  /** Records the file for the current time, and returns its name without the extension. */
  next(): string;
  /** Writes a whole file in the run's folder. */
  write(file: string, contents: Uint8Array | string): void;
}

/** Successive files whose names differ only in their numbers. A resume, say under MPI, may start another stretch. */
interface Stretch {
  readonly stem: string;
  readonly extension: string;
  readonly times: number[];
}

function addFile(stretches: Stretch[], stem: string, extension: string, time: number): void {
  const last = stretches.at(-1);
  if (last?.stem === stem && last.extension === extension) last.times.push(time);
  else stretches.push({ stem, extension, times: [time] });
}

/** Checkpoints of format 1 list the entries. */
function stretchesOf(entries: readonly SeriesEntry[]): Stretch[] {
  const stretches: Stretch[] = [];
  for (const { time, file } of entries) {
    addFile(stretches, file.slice(0, file.lastIndexOf("_")), file.slice(file.lastIndexOf(".") + 1), time);
  }
  return stretches;
}

/** Starts the series NAME_LABEL_0000.EXTENSION. */
export function fileSeries(sim: Simulation, label: string | undefined, extension: string): Series {
  const files = numberedFiles(sim, label, extension);
  // Every change of mesh hands these over, so they hold just one number for each file.
  let stretches: Stretch[] = [];
  return {
    stem: files.stem,
    get entries(): SeriesEntry[] {
      let index = 0;
      return stretches.flatMap(({ stem, extension, times }) =>
        times.map((time) => ({ time, file: `${numberedName(stem, index++)}.${extension}` }))
      );
    },
    next() {
      addFile(stretches, files.stem, extension, sim.time);
      return files.next();
    },
    write: files.write,
    save: () => ({ stretches }),
    restore(saved) {
      stretches = Array.isArray(saved) ? stretchesOf(saved) : (saved as { stretches: Stretch[] }).stretches;
      files.restore(stretches.reduce((count, { times }) => count + times.length, 0));
    },
  };
}
