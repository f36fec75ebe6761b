import { InputError, messageOf } from "../numerics/support/errors.ts";
import { dirname, join, resolve } from "../numerics/support/paths.ts";
import { safeFileName } from "../plugins/output/file_name.ts";
import { replaceFile } from "../plugins/output/replace_file.ts";
import type { Summary } from "../core/summary.ts";
import { earlierResults, isAboutTheEnd } from "./earlier_results.ts";
import { SUMMARY_FILE } from "./file_names.ts";
import type { Job } from "./job.ts";
import type { Plan } from "./plan.ts";

function unwritable(folder: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(`Cannot write results to ${folder}: ${messageOf(error)}. Choose another --out.`);
}

/** Makes a folder, unless it exists. Of two processes that try at once, one succeeds. */
function claim(folder: string): boolean {
  try {
    Deno.mkdirSync(dirname(folder), { recursive: true });
    Deno.mkdirSync(folder);
    return true;
  } catch (error) {
    if (error instanceof Deno.errors.AlreadyExists && Deno.statSync(dirname(folder)).isDirectory) return false;
    throw unwritable(folder, error);
  }
}

/** `results/NAME`, or with a number after it if that is taken and may not be replaced. It is reserved at once. */
export function defaultFolder(name: string, force: boolean | undefined): string {
  const first = resolve("results", safeFileName(name));
  if (force) return first;
  let folder = first;
  for (let count = 2; !claim(folder); count++) folder = `${first}-${count}`;
  addEventListener("unload", () => {
    try {
      for (const unused of [folder, dirname(folder)]) Deno.removeSync(unused);
    } catch {
      // It is not empty, so the input was good.
    }
  });
  return folder;
}

function realPath(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    return path;
  }
}

/** Refuses to overwrite earlier results without `force`, and the run's own input in any case. Returns those results. */
export function checkFolder({ job: { options, resumes }, scenario }: Plan): string[] {
  const { out, force, probes, reference, from } = options;
  if (out === undefined) return [];
  let files: string[];
  try {
    files = earlierResults(out, scenario.name);
  } catch (error) {
    throw unwritable(out, error);
  }
  if (resumes) return files.filter(isAboutTheEnd);
  if (from !== undefined && realPath(from) === realPath(out)) {
    throw new InputError(
      `The results would replace the run in ${from}, which this one starts from. Choose another --out.`,
    );
  }
  const inputs = [probes, reference].flatMap((path) => path ? [realPath(path)] : []);
  const input = files.map((file) => join(realPath(out), file)).find((path) => inputs.includes(path));
  if (input) {
    throw new InputError(`The results would overwrite the input ${input}. Rename it, or choose another --out.`);
  }
  if (files.length === 0 || force) return files;
  throw new InputError(
    `${out} holds earlier results (${files[0]}). Choose another --out, add --force to replace them, or carry that ` +
      "run on with resume.",
  );
}

/** Keeps other runs out of a folder until the result is disposed of or the process ends. */
function lock(folder: string): Deno.FsFile | undefined {
  let handle: Deno.FsFile | undefined, isTaken = false;
  try {
    handle = Deno.openSync(folder);
    isTaken = !handle.tryLockSync(true);
  } catch {
    // Windows and some network file systems cannot lock a folder.
  }
  if (!isTaken) return handle;
  handle?.close();
  throw new InputError(`Another run is still writing to ${folder}. Stop it, or wait until it has ended.`);
}

/** Makes the folder, locks it and clears what this run replaces. It is called last, when the input has proved good. */
export function takeFolder(plan: Plan): Disposable | undefined {
  const { out } = plan.job.options;
  if (out === undefined) return undefined;
  let held: Deno.FsFile | undefined;
  try {
    Deno.mkdirSync(out, { recursive: true });
    held = lock(out);
    Deno.removeSync(Deno.makeTempFileSync({ dir: out }));
    // Checked again, because set-up may have taken minutes.
    for (const file of checkFolder(plan)) Deno.removeSync(join(out, file));
    return held;
  } catch (error) {
    held?.close();
    throw unwritable(out, error);
  }
}

/** Writes `summary.json`, if the job has a folder. A run whose summary cannot be written has failed. */
export function writeSummary({ options: { out } }: Job, summary: Summary): Summary {
  try {
    if (out !== undefined) replaceFile(join(out, SUMMARY_FILE), JSON.stringify(summary, null, 2) + "\n");
    return summary;
  } catch (error) {
    return { ...summary, status: "failed", reason: summary.reason ?? `Cannot write the summary: ${messageOf(error)}` };
  }
}
