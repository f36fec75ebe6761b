import { InputError, messageOf } from "../../numerics/support/errors.ts";
import { join } from "../../numerics/support/paths.ts";
import { exists } from "../../plugins/output/files.ts";
import { isUnfinished, KeptRuns } from "./kept_runs.ts";

/** Makes sure, before anything runs, that a study can and may write these files. */
export function checkStudyFolder(
  out: string,
  files: readonly string[],
  force: boolean | undefined,
  reference?: string,
): void {
  const earlier = files.filter((file) => exists(join(out, file)));
  if (earlier.some((file) => join(out, file) === reference)) {
    throw new InputError(`The results would overwrite the input ${reference}. Rename it, or choose another --out.`);
  }
  if (earlier.length > 0 && !force) {
    throw new InputError(
      `${out} holds earlier results (${earlier[0]}). Choose another --out, or add --force to replace them.`,
    );
  }
  try {
    Deno.mkdirSync(out, { recursive: true });
    Deno.removeSync(Deno.makeTempFileSync({ dir: out }));
  } catch (error) {
    throw new InputError(`Cannot write results to ${out}: ${messageOf(error)}. Choose another --out.`);
  }
}

/**
 * Checks a study's folder as above, unless it holds the same study unfinished, which then carries on. A caller that
 * `wantsSnapshots` cannot, because solutions are not kept.
 */
export function openStudyFolder(
  out: string,
  files: readonly string[],
  identity: string,
  { force, reference, wantsSnapshots }: { force?: boolean; reference?: string; wantsSnapshots: boolean },
): KeptRuns {
  const carriesOn = !force && !wantsSnapshots && isUnfinished(out, identity);
  checkStudyFolder(out, [...files, KeptRuns.FOLDER], force || carriesOn, reference);
  try {
    return new KeptRuns(out, identity, carriesOn);
  } catch (error) {
    throw new InputError(`Cannot write results to ${out}: ${messageOf(error)}. Choose another --out.`);
  }
}
