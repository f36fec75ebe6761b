import { InputError, unknownName } from "../numerics/support/errors.ts";
import { rules } from "../numerics/support/options.ts";
import { join } from "../numerics/support/paths.ts";
import { removeFile } from "../plugins/output/files.ts";
import { readRecord } from "../plugins/output/report_writer.ts";
import { figuresOf, recordedVariant } from "../view/report/record.ts";
import type { ReportVariant } from "../view/report/report_data.ts";
import { absolutePath } from "./modules.ts";
import type { MethodOptions, PluginChoice, ScenarioChoice } from "./options.ts";
import { errorFields } from "./study/error_fields.ts";
import { openStudyFolder } from "./study/folder.ts";
import { identityOf } from "./study/kept_runs.ts";
import { runVariants, shareCores, type StudyObserver } from "./study/pool.ts";
import { STUDY_RULES, type StudyOptions, type StudyRun, studyRunOf } from "./study/result.ts";
import { sweepPlotSvg } from "./study/sweep_plot.ts";
import { csvTable, NORMS } from "./study/table.ts";
import { checkStudyOptions, planVariants, type Variant, VARIED_OPTIONS } from "./study/variants.ts";

/** Options of {@linkcode compare}. Every combination of the lists is run. */
export interface CompareOptions
  extends StudyOptions, Pick<MethodOptions, "from" | "endTime" | "maxNodes" | "mesh" | "preset" | "reference"> {
  /** Values for the scenario's parameters, or lists of them. */
  set?: Readonly<Record<string, number | string | boolean | readonly (number | string | boolean)[]>>;
  /** A column of the history, whose last value is tabulated, and plotted against a swept parameter. It needs `out`. */
  quantity?: string;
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
  /** The last row of its history, if it finished and the comparison has a folder. */
  readonly final?: Readonly<Record<string, number>>;
}

/** What {@linkcode compare} returns. */
export interface Comparison {
  /** The variable whose error ranks the variants. There is none without an exact solution or a reference. */
  readonly field?: string;
  /** The smallest error first, and those that did not finish last. */
  readonly variants: readonly ComparedVariant[];
}

const TABLE_FILE = "compare.csv", REPORT_FILE = "report.html", PLOT_FILES = ["sweep.png", "sweep.svg"];
/** All that a comparison may write. */
export const COMPARISON_FILES: readonly string[] = [TABLE_FILE, REPORT_FILE, ...PLOT_FILES];

function byRank(a: ComparedVariant, b: ComparedVariant): number {
  const order = ["finished", "stopped", "failed"];
  return order.indexOf(a.status) - order.indexOf(b.status) || (a.error ?? 0) - (b.error ?? 0);
}

function tableOf({ field, variants }: Comparison, measured: readonly string[], planned: readonly Variant[]): string {
  const columns = [...new Set(variants.flatMap(({ final }) => Object.keys(final ?? {})))].filter((name) =>
    !["t", "dt"].includes(name)
  );
  const rows = variants.map(({ label, status, reason, error, summary, final }) => {
    const { divergence, minPressure, drift, steps, seconds, nodes, nodeSteps } = summary ? figuresOf(summary) : {};
    const errors = measured.flatMap((name) =>
      NORMS.map((norm) => [`${norm}_${name}`, summary?.errors?.[name]?.[norm]] as const)
    );
    const figures = { error, divergence, min_p: minPressure, drift, steps, seconds, nodes, time: summary?.time };
    const row = {
      variant: label,
      status,
      field,
      ...figures,
      ...Object.fromEntries(errors),
      reason,
      node_steps: nodeSteps,
    };
    const swept = Object.entries(planned.find((one) => one.label === label)!.swept)
      .map(([name, value]) => [name in row ? `set_${name}` : name, typeof value === "number" ? value : String(value)]);
    return { ...row, ...Object.fromEntries([...swept, ...columns.map((name) => [`final_${name}`, final?.[name]])]) };
  });
  return csvTable(rows);
}

/** A run as the report shows it. */
function reported({ label, status, reason, summary }: StudyRun, folder: string, field?: string): ReportVariant {
  return summary
    ? recordedVariant(label, readRecord(folder), summary, field)
    : { label, status, reason, frames: [], history: { t: [] }, figures: {} };
}

function lastRowOf({ status, history }: ReportVariant): Record<string, number> | undefined {
  return status === "finished"
    ? Object.fromEntries(Object.entries(history).map(([name, all]) => [name, all.at(-1)!]))
    : undefined;
}

/** `runs` are in the order of the variants. */
async function plotSweep(
  out: string,
  variants: readonly Variant[],
  runs: readonly ComparedVariant[],
  { field, quantity }: { field?: string; quantity?: string },
): Promise<void> {
  for (const file of PLOT_FILES) removeFile(join(out, file));
  const known = [...new Set(runs.flatMap(({ final }) => Object.keys(final ?? {})))];
  if (quantity !== undefined && known.length > 0 && !known.includes(quantity)) {
    const { message } = unknownName("quantity", quantity, known);
    throw new InputError(`${message} The runs are kept in ${out}: give the command again with one of those.`);
  }
  const values = runs.map(({ final, error }) => (quantity === undefined ? error : final?.[quantity]) ?? NaN);
  const svg = values.some(Number.isFinite) && await sweepPlotSvg(variants, quantity ?? `L1 error of ${field}`, values);
  if (!svg) return;
  Deno.writeFileSync(join(out, PLOT_FILES[0]), await (await import("../view/figures/render.ts")).svgToPng(svg));
  Deno.writeTextFileSync(join(out, PLOT_FILES[1]), svg);
}

/** {@linkcode compare} for a caller that shows progress, and may have no use for the solutions. */
export async function runComparison(
  scenario: ScenarioChoice,
  options: CompareOptions,
  observer: StudyObserver,
  wantsSnapshots: boolean,
): Promise<Comparison> {
  checkStudyOptions("compare", options, { ...STUDY_RULES, quantity: rules.text }, VARIED_OPTIONS);
  const { field: chosen, quantity, threads, jobs, out: givenOut, force, signal, ...method } = options;
  const variants = await planVariants(scenario, method), [{ plan }] = variants;
  const sharing = shareCores(variants, { threads, jobs });
  const { measured, telling: [field] } = await errorFields(plan, chosen), out = givenOut && absolutePath(givenOut);
  if (quantity !== undefined && !out) {
    throw new InputError('A quantity is read from the folder of results: give "out" too.');
  }
  const identity = identityOf("compare", scenario, options), { reference } = plan.job.options;
  const kept = out ? openStudyFolder(out, COMPARISON_FILES, identity, { force, reference, wantsSnapshots }) : undefined;

  const attempts = await runVariants(
    variants,
    { ...sharing, signal, wantsSnapshots, kept, recordsReport: true },
    observer,
  );
  const ended = attempts.map((attempt, k) => studyRunOf(variants[k].label, attempt));
  const shown = kept && ended.map((run, k) => reported(run, kept.folderOf(k), field));
  const runs = ended.map((run, k) => ({
    ...run,
    error: run.summary?.errors?.[field]?.L1,
    final: shown && lastRowOf(shown[k]),
  }));
  const comparison = { field, variants: runs.toSorted(byRank) };
  if (!out) return comparison;
  const { reportHtml } = await import("../view/report/report_html.ts"),
    ranked = comparison.variants.map((run) => shown![runs.indexOf(run)]);
  Deno.writeTextFileSync(join(out, TABLE_FILE), tableOf(comparison, measured, variants));
  Deno.writeTextFileSync(
    join(out, REPORT_FILE),
    await reportHtml({ title: plan.scenario.name, errorLabel: field && `L1 error of ${field}`, variants: ranked }),
  );
  await plotSweep(out, variants, runs, { field, quantity });
  if (wantsSnapshots || runs.every(({ status }) => status !== "stopped")) kept!.remove();
  return comparison;
}
