import type { Hooks, Simulation } from "../../toolkit.ts";
import { claimFile } from "./claims.ts";
import { safeFileName } from "./file_name.ts";
import { pathIn } from "./files.ts";
import { replaceFile } from "./replace_file.ts";

/** Files that are numbered on after a resume or a change of mesh. Only their count is remembered. */
export interface NumberedFiles extends Required<Pick<Hooks, "save" | "restore">> {
  /** What every file's name starts with. */
  readonly stem: string;
  /** Counts another file, and returns its name without the extension. */
  next(): string;
  /** Writes a whole file in the run's folder. */
  write(file: string, contents: Uint8Array | string): void;
}

/** Leaves room within 255 bytes for the numbers and the extension. */
const MOST_STEM_BYTES = 228;

function shortened(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}

/** A file's name without the extension. */
export function numberedName(stem: string, index: number): string {
  return `${stem}_${String(index).padStart(4, "0")}`;
}

/** Starts the files NAME_LABEL_0000.EXTENSION. */
export function numberedFiles(sim: Simulation, label: string | undefined, extension: string): NumberedFiles {
  const parts = [sim.scenario.name, label].filter((part) => part !== undefined).map(safeFileName);
  // Two parts of the longest, in the widest letters, would not fit in a file name together.
  const bytesLeft = MOST_STEM_BYTES - new TextEncoder().encode(parts[0]).length;
  const stem = parts.map((part, k) => k === 0 ? part : shortened(part, bytesLeft)).join("_");
  claimFile(sim, `${numberedName(stem, 0)}.${extension}`, 'Give one of them a "label".');
  let count = 0;
  return {
    stem,
    next: () => numberedName(stem, count++),
    write: (file, contents) => replaceFile(pathIn(sim.directory, file), contents),
    save: () => count,
    // Checkpoints of format 1 list the files.
    restore: (saved) => void (count = Array.isArray(saved) ? saved.length : saved as number),
  };
}
