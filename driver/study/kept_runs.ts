// The runs of a study that have ended, kept in its folder until all have, so that it can carry on after a stop or a kill.
import { basename, dirname, join, resolve } from "node:path";
import { SWAPPABLE_ROLES } from "../../plugins/catalogue.ts";
import { safeFileName } from "../../plugins/output/file_name.ts";
import { exists } from "../../plugins/output/files.ts";
import { replaceFile } from "../../plugins/output/replace_file.ts";
import type { Job } from "../job.ts";
import type { Attempt } from "./attempt.ts";

const FOLDER = "unfinished", STUDY_FILE = "study.json";
/** These change no result. */
const INCIDENTAL = ["out", "force", "signal", "threads", "jobs", "field", "quantity"];

function textAt(path: string): string | undefined {
  try {
    return Deno.readTextFileSync(path);
  } catch {
    return undefined;
  }
}

/** What tells one study from another. */
export function identityOf(command: string, scenario: unknown, options: object): string {
  const given = Object.entries(options).filter(([name, value]) => !INCIDENTAL.includes(name) && value !== undefined);
  return JSON.stringify([command, scenario, given.sort(([a], [b]) => a < b ? -1 : 1)]);
}

/** Whether a folder holds that study, unfinished. */
export function isUnfinished(out: string, identity: string): boolean {
  return textAt(join(out, FOLDER, STUDY_FILE)) === identity;
}

/** `results/NAME`, or one with a number after it, if it does. */
export function unfinishedFolder(name: string, identity: string): string | undefined {
  const first = resolve("results", safeFileName(name));
  if (!exists(dirname(first))) return;
  const siblings = [...Deno.readDirSync(dirname(first))].filter((entry) => entry.name.startsWith(basename(first)));
  return siblings.map((entry) => join(dirname(first), entry.name)).sort().find((out) => isUnfinished(out, identity));
}

/** A job, with the text of the modules that it names. */
function keyOf({ scenario, options }: Job): string {
  const choices = [scenario, ...SWAPPABLE_ROLES.map((role) => options[role])].filter((choice) =>
    typeof choice === "string"
  );
  const paths = choices.map((choice) => /^.*\.[cm]?[jt]s(?=$|[:,])/.exec(choice)?.[0]);
  return JSON.stringify([scenario, options, paths.map((path) => path && textAt(path))]);
}

export class KeptRuns {
  /** What the study writes beside its results. */
  static readonly FOLDER: string = FOLDER;
  readonly #folder: string;

  /** Unless it `carriesOn`, this removes the runs of any earlier study. */
  constructor(out: string, identity: string, carriesOn: boolean) {
    this.#folder = join(out, FOLDER);
    if (carriesOn) return;
    if (exists(join(this.#folder, STUDY_FILE))) this.remove();
    Deno.mkdirSync(this.#folder);
    replaceFile(join(this.#folder, STUDY_FILE), identity);
  }

  /** Where a variant keeps its frames for the report. */
  folderOf(variant: number): string {
    return join(this.#folder, String(variant));
  }

  /** How a variant ended, if it has, and its job is as it was. If not, its folder is cleared. */
  recall(variant: number, job: Job): Attempt | undefined {
    const folder = this.folderOf(variant), { key, attempt } = JSON.parse(textAt(`${folder}.json`) ?? "{}");
    if (key === keyOf(job)) return attempt;
    for (const stale of [`${folder}.json`, folder].filter(exists)) Deno.removeSync(stale, { recursive: true });
  }

  /** Prepares to keep how it ends, under the job as it is now. */
  keeper(variant: number, job: Job): (attempt: Attempt) => void {
    const key = keyOf(job);
    return ({ status, reason, summary }) => {
      if (status === "stopped" || !summary) return;
      replaceFile(`${this.folderOf(variant)}.json`, JSON.stringify({ key, attempt: { status, reason, summary } }));
    };
  }

  remove(): void {
    Deno.removeSync(this.#folder, { recursive: true });
  }
}
