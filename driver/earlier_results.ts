import type { Configuration } from "../core/summary.ts";
import { join } from "../numerics/support/paths.ts";
import { safeFileName } from "../plugins/output/file_name.ts";
import { exists } from "../plugins/output/files.ts";
import { PARTIAL_SUFFIX } from "../plugins/output/replace_file.ts";
import { RECORD_FILE } from "../plugins/output/report_writer.ts";
import { readCheckpoint } from "./checkpoint/checkpoints.ts";
import { CHECKPOINT_FILE, LAST_GOOD_STEM, SUMMARY_FILE } from "./file_names.ts";

const FIXED_NAMES = [CHECKPOINT_FILE, SUMMARY_FILE, RECORD_FILE, "history.csv", "probes.csv", "report.html"];

/** Whether a file tells how a run ended, or was cut short by that end. Carrying the run on makes it untrue. */
export function isAboutTheEnd(file: string): boolean {
  return file === SUMMARY_FILE || file.endsWith(PARTIAL_SUFFIX) ||
    new RegExp(`^${LAST_GOOD_STEM}(_\\d+)?\\.p?vtu$`).test(file);
}

/** How the run in a folder was set up, if the summary or the checkpoint still tells it. */
export function earlierConfiguration(folder: string): Configuration | undefined {
  const sources = [
    () => JSON.parse(Deno.readTextFileSync(join(folder, SUMMARY_FILE))),
    () => readCheckpoint(folder).run,
  ];
  for (const read of sources) {
    try {
      const { configuration } = read();
      if (configuration) return configuration;
    } catch {
      // Missing or damaged: that run was killed.
    }
  }
}

/** The files in a folder that its last run wrote, or that a run of this name would. Anything else is left alone. */
export function earlierResults(folder: string, name: string): string[] {
  if (!exists(folder)) return [];
  const stems = [name, String(earlierConfiguration(folder)?.name ?? name)].map((text) =>
    RegExp.escape(safeFileName(text))
  ).join("|");
  const series = new RegExp(`^(${stems})(_.*)?(_\\d{4,}(\\.(pvtu|vtp|png)|(_\\d+)?\\.vtu)|\\.pvd)$`);
  return [...Deno.readDirSync(folder)].map((entry) => entry.name).sort().filter((file) => {
    const whole = file.endsWith(PARTIAL_SUFFIX) ? file.slice(0, -PARTIAL_SUFFIX.length) : file;
    return FIXED_NAMES.includes(whole) || series.test(whole) || isAboutTheEnd(whole);
  });
}
