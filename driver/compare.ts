import { join } from "../numerics/support/paths.ts";
import { readRecord } from "../plugins/output/report_writer.ts";
import { figuresOf, recordedVariant } from "../view/report/record.ts";
import { absolutePath } from "./modules.ts";
import type { MethodOptions, PluginChoice, ScenarioChoice } from "./options.ts";
import { errorFields } from "./study/error_fields.ts";
import { checkStudyFolder } from "./study/folder.ts";
import { runVariants, shareCores, type StudyObserver } from "./study/pool.ts";
import { STUDY_RULES, type StudyOptions, type StudyRun, studyRunOf } from "./study/result.ts";
import { csvTable, NORMS } from "./study/table.ts";
import { checkStudyOptions, planVariants, VARIED_OPTIONS } from "./study/variants.ts";

/** Options of {@linkcode compare}. Every combination of the lists is run. */
export interface CompareOptions
  extends StudyOptions, Pick<MethodOptions, "from" | "endTime" | "maxNodes" | "mesh" | "preset" | "set" | "reference"> {
  /** The viscosities. */
  viscosity?: PluginChoice | readonly PluginChoice[];
  /** The kinds of divergence cleaning. */
  cleaning?: PluginChoice | readonly PluginChoice[];
  /** The limiters. */
  limiter?: PluginChoice | readonly PluginChoice[];
  /** The integrators. */
  integrator?: PluginChoice | readonly PluginChoice[];
  /** The indicators of an adaptive mesh. */
  indicator?: PluginChoice | readonly PluginChoice[];
  /** How many times the mesh may halve its spacing. */
  adapt?: number | readonly number[];
  /** The polynomial degrees. */
  degree?: number | readonly number[];
  /** The nodes across the domain. */
  nodes?: number | readonly number[];
  /** The Courant numbers. */
  cfl?: number | readonly number[];
}

/** One combination in a comparison. */
export interface ComparedVariant extends StudyRun {
  /** The relative L1 error of the comparison's `field`. */
  readonly error?: number;
}

/** What {@linkcode compare} returns. */
export interface Comparison {
  /** The variable whose error ranks the variants. There is none without an exact solution or a reference. */
  readonly field?: string;
  /** The smallest error first, and those that did not finish last. */
  readonly variants: readonly ComparedVariant[];
}

const TABLE_FILE = "compare.csv", REPORT_FILE = "report.html";
export const COMPARISON_FILES: readonly string[] = [TABLE_FILE, REPORT_FILE];

function byRank(a: ComparedVariant, b: ComparedVariant): number {
  const order = ["finished", "stopped", "failed"];
  return order.indexOf(a.status) - order.indexOf(b.status) || (a.error ?? 0) - (b.error ?? 0);
}

function tableOf({ field, variants }: Comparison, measured: readonly string[]): string {
  const rows = variants.map(({ label, status, reason, error, summary }) => {
    const { divergence, minPressure, drift, steps, seconds, nodes, nodeSteps } = summary ? figuresOf(summary) : {};
    const errors = measured.flatMap((name) =>
      NORMS.map((norm) => [`${norm}_${name}`, summary?.errors?.[name]?.[norm]] as const)
    );
    const figures = { error, divergence, min_p: minPressure, drift, steps, seconds, nodes, time: summary?.time };
    return { variant: label, status, field, ...figures, ...Object.fromEntries(errors), reason, node_steps: nodeSteps };
  });
  return csvTable(rows);
}

async function reportOf(title: string, { field, variants }: Comparison, folders: Map<string, string>): Promise<string> {
  const { reportHtml } = await import("../view/report/report_html.ts");
  return reportHtml({
    title,
    errorLabel: field && `L1 error of ${field}`,
    variants: variants.map(({ label, status, reason, summary }) =>
      summary
        ? recordedVariant(label, readRecord(folders.get(label)!), summary, field)
        : { label, status, reason, frames: [], history: { t: [] }, figures: {} }
    ),
  });
}

/** {@linkcode compare} for a caller that shows progress, and may have no use for the solutions. */
export async function runComparison(
  scenario: ScenarioChoice,
  options: CompareOptions,
  observer: StudyObserver,
  wantsSnapshots: boolean,
): Promise<Comparison> {
  checkStudyOptions("compare", options, STUDY_RULES, VARIED_OPTIONS);
  const { field: chosen, threads, jobs, out: givenOut, force, signal, ...method } = options;
  const variants = await planVariants(scenario, method), [{ plan }] = variants;
  const sharing = shareCores(variants, { threads, jobs });
  const { measured, telling: [field] } = await errorFields(plan, chosen), out = givenOut && absolutePath(givenOut);
  if (out) checkStudyFolder(out, COMPARISON_FILES, force, plan.job.options.reference);

  const records = out && Deno.makeTempDirSync({ dir: out, prefix: "frames-" });
  try {
    const recordFolders = records ? variants.map((_, k) => join(records, String(k))) : undefined;
    const attempts = await runVariants(variants, { ...sharing, signal, wantsSnapshots, recordFolders }, observer);
    const runs = attempts.map((attempt, k) => ({
      ...studyRunOf(variants[k].label, attempt),
      error: attempt.summary?.errors?.[field]?.L1,
    }));
    const comparison = { field, variants: runs.sort(byRank) };
    if (!out) return comparison;
    Deno.writeTextFileSync(join(out, TABLE_FILE), tableOf(comparison, measured));
    const folders = new Map(variants.map(({ label }, k) => [label, recordFolders![k]]));
    Deno.writeTextFileSync(join(out, REPORT_FILE), await reportOf(plan.scenario.name, comparison, folders));
    return comparison;
  } finally {
    if (records) Deno.removeSync(records, { recursive: true });
  }
}
