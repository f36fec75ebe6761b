import type { Hooks, Schedule, Simulation } from "../../toolkit.ts";
import { claimFile } from "./claims.ts";
import { safeFileName } from "./file_name.ts";
import { pathIn } from "./files.ts";
import { replaceFile } from "./replace_file.ts";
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

/** Numbered files, one for each time, that carry on after a resume. */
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

/** Leaves room within 255 bytes for the numbers and the extension. */
const MOST_STEM_BYTES = 228;

function shortened(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}

/** Starts the series NAME_LABEL_0000.EXTENSION. */
export function fileSeries(sim: Simulation, label: string | undefined, extension: string): Series {
  const parts = [sim.scenario.name, label].filter((part) => part !== undefined).map(safeFileName);
  // Two parts of the longest, in the widest letters, would not fit in a file name together.
  const bytesLeft = MOST_STEM_BYTES - new TextEncoder().encode(parts[0]).length;
  const stem = parts.map((part, k) => k === 0 ? part : shortened(part, bytesLeft)).join("_");
  claimFile(sim, `${stem}_0000.${extension}`, 'Give one of them a "label".');
  const entries: SeriesEntry[] = [];
  return {
    stem,
    entries,
    next() {
      const name = `${stem}_${String(entries.length).padStart(4, "0")}`;
      entries.push({ time: sim.time, file: `${name}.${extension}` });
      return name;
    },
    write: (file, contents) => replaceFile(pathIn(sim.directory, file), contents),
    save: () => entries,
    restore: (saved) => void entries.push(...saved as SeriesEntry[]),
  };
}
