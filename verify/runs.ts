import { existsSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { run, RunError, type RunOptions, type Summary } from "alfven";
import type { Snapshot } from "../numerics/fem/snapshot.ts";
import { CHECKPOINT_FILE, SUMMARY_FILE } from "../driver/file_names.ts";
import { launch } from "../driver/launch.ts";
import { resumeJob } from "../driver/resume.ts";
import { type Columns, readColumns } from "./columns.ts";
import { readFrame } from "./frame_writer.ts";

const CHECKPOINT_SECONDS = 30;
const FRAME_WRITER = fileURLToPath(new URL("./frame_writer.ts", import.meta.url));

/** A run that a case asks for. */
export interface Request
  extends Pick<RunOptions, "degree" | "nodes" | "endTime" | "cfl" | "preset" | "set" | "reference"> {
  scenario: string;
  viscosity?: string;
  limiter?: string;
  /** The times at which to keep the solution. */
  frames?: readonly number[];
  /** The time between the rows of the history. Without it, none is kept. */
  historyEvery?: number;
}

/** What a run left behind. One that the method could not finish has the status "failed". */
export interface Result {
  readonly summary: Summary;
  frame(time: number): Snapshot;
  history(): Columns;
}

/** Gives the result of a request. */
export type Runner = (request: Request) => Promise<Result>;

/** Options of {@linkcode createRunner}. */
export interface RunnerOptions {
  /** Each run gets a folder in this one. */
  folder: string;
  /** Whether an earlier run of the same request is taken as it is, or carried on if it was interrupted. */
  reuse?: boolean;
  threads?: number;
  log?(line: string): void;
}

/** A name that holds the whole request, so that equal requests share a folder and others never do. */
function folderName({ scenario, set, reference, ...settings }: Request): string {
  const given = Object.entries({ ...settings, ...set, reference: reference && basename(reference) })
    .filter(([, value]) => value !== undefined).map(([name, value]) => `${name}=${value}`);
  return join(basename(scenario, ".ts"), given.sort().join("_").replaceAll(":", "-"));
}

async function start(request: Request, out: string, threads?: number): Promise<void> {
  const { scenario, frames, historyEvery, ...options } = request;
  const writers = [
    ...frames ? [`${FRAME_WRITER}:times=[${frames}]`] : [],
    ...historyEvery ? [`history:every=${historyEvery}`] : [],
  ];
  rmSync(out, { recursive: true, force: true });
  try {
    const output = writers.length > 0 ? writers : ["none"];
    await run(scenario, { ...options, out, threads, output, checkpointEvery: CHECKPOINT_SECONDS });
  } catch (error) {
    if (!(error instanceof RunError && existsSync(join(out, SUMMARY_FILE)))) throw error;
  }
}

/** A runner that does each request once. */
export function createRunner({ folder, reuse, threads, log }: RunnerOptions): Runner {
  const done = new Set<string>();
  return async (request) => {
    const name = folderName(request), out = join(folder, name), summaryPath = join(out, SUMMARY_FILE);
    const isKept = (reuse || done.has(name)) && existsSync(summaryPath);
    const checkpoint = join(out, CHECKPOINT_FILE), resumes = reuse && !isKept && existsSync(checkpoint);
    log?.(`${isKept ? "reusing" : resumes ? "resuming" : "running"} ${name}`);
    if (resumes) await launch(resumeJob(out, { threads }));
    else if (!isKept) await start(request, out, threads);
    rmSync(checkpoint, { force: true });
    done.add(name);
    return {
      summary: JSON.parse(Deno.readTextFileSync(summaryPath)),
      frame: (time) => readFrame(out, time),
      history: () => readColumns(join(out, "history.csv")),
    };
  };
}
