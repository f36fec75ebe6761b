import { fileURLToPath } from "node:url";
import type { Criterion } from "./criteria.ts";
import type { Runner } from "./runs.ts";

/** A picture for the document. */
export interface Figure {
  /** Its file's name, without the extension. */
  readonly name: string;
  readonly caption: string;
  readonly png: Uint8Array;
}

/** What a case found. */
export interface Findings {
  readonly criteria: readonly Criterion[];
  /** Its section of the document: paragraphs and tables in Markdown, and figures. */
  readonly parts: readonly (string | Figure)[];
  /** Longer tables, which are only printed. */
  readonly details?: readonly string[];
}

/** One experiment: it asks for its runs, judges them and draws them. */
export type Case = (run: Runner) => Promise<Findings>;

/** The path of one of the reference solutions. */
export function referencePath(name: string): string {
  return fileURLToPath(new URL(`./reference/${name}.csv`, import.meta.url));
}

/** The path of a scenario that only the cases run. */
export function trialPath(name: string): string {
  return fileURLToPath(new URL(`./trials/${name}.ts`, import.meta.url));
}
