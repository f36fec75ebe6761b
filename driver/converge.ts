import { InputError } from "../numerics/support/errors.ts";
import type { ErrorNorms, Summary } from "../core/summary.ts";
import { join } from "../numerics/support/paths.ts";
import { createJob } from "./job.ts";
import { absolutePath } from "./modules.ts";
import type { MethodOptions, ScenarioChoice } from "./options.ts";
import { makePlan } from "./plan.ts";
import { errorFields } from "./study/error_fields.ts";
import { openStudyFolder } from "./study/folder.ts";
import { identityOf } from "./study/kept_runs.ts";
import { runVariants, shareCores, type StudyObserver } from "./study/pool.ts";
import { STUDY_RULES, type StudyOptions, type StudyRun, studyRunOf } from "./study/result.ts";
import { csvTable, NORMS } from "./study/table.ts";
import { checkStudyOptions, planVariants } from "./study/variants.ts";

/** Options of {@linkcode converge}. */
export interface ConvergeOptions extends StudyOptions, Omit<MethodOptions, "nodes" | "degree" | "mesh"> {
  /** The nodes across the domain: two sizes or more. The default is the scenario's, halved two or three times. */
  nodes?: readonly number[];
  /** The polynomial degrees. The default is the scenario's. */
  degree?: number | readonly number[];
}

/** One degree and size in a convergence study. */
export interface ConvergenceRow extends StudyRun {
  /** The polynomial degree. */
  readonly degree: number;
  /** The nodes across the domain that were asked for. */
  readonly nodes: number;
  /** The node spacing that the mesh really has, from the mean volume of its cells. */
  readonly spacing?: number;
  /** The relative errors by variable, if the run finished. */
  readonly errors?: Readonly<Record<string, ErrorNorms>>;
  /** The order of each error, since the last coarser run of this degree that finished. */
  readonly rates?: Readonly<Record<string, ErrorNorms>>;
}

/** What {@linkcode converge} returns. */
export interface Convergence {
  /** The variables that are worth a table and a plot. The rows have the errors of the others too. */
  readonly shown: readonly string[];
  /** By degree, then from coarse to fine. */
  readonly rows: readonly ConvergenceRow[];
}

const TABLE_FILE = "converge.csv", PLOT_FILE = "converge.png";
export const CONVERGENCE_FILES: readonly string[] = [TABLE_FILE, PLOT_FILE];
/** A fourth size with fewer nodes than this would resolve nothing. */
const FEWEST_USEFUL_NODES = 30;

/** Halvings of `finest`, each a whole number of cells at every degree. */
function defaultSizes(finest: number, degrees: readonly number[]): number[] {
  const unit = [...new Set(degrees)].reduce((product, degree) => product * degree);
  const divisors = finest / 8 >= FEWEST_USEFUL_NODES ? [8, 4, 2, 1] : [4, 2, 1];
  return divisors.map((divisor) => unit * Math.max(1, Math.round(finest / divisor / unit)));
}

/** The side of a square or cube that, cut into simplices, gives cells of the mean volume; over the degree. */
function spacingOf({ volume, cells, configuration: { degree } }: Summary, dimension: number): number {
  return ([1, 2, 6][dimension - 1] * volume / cells) ** (1 / dimension) / degree;
}

function withRates(row: ConvergenceRow, k: number, rows: readonly ConvergenceRow[]): ConvergenceRow {
  const { errors, spacing } = row;
  // Two sizes can round to the same mesh.
  const coarser = rows.slice(0, k)
    .findLast((other) => other.degree === row.degree && other.errors && other.spacing! > spacing! * (1 + 1e-9));
  if (!errors || !coarser) return row;
  const rates = Object.keys(errors).map((name) => {
    const [L1, L2, Linf] = NORMS.map((norm) =>
      Math.log(coarser.errors![name][norm] / errors[name][norm]) / Math.log(coarser.spacing! / spacing!)
    );
    return [name, { L1, L2, Linf }];
  });
  return { ...row, rates: Object.fromEntries(rates) };
}

function tableOf(rows: readonly ConvergenceRow[], measured: readonly string[]): string {
  return csvTable(rows.map(({ degree, nodes, spacing, status, reason, summary, errors, rates }) => {
    const figures = measured.flatMap((name) =>
      NORMS.flatMap((
        norm,
      ) => [[`${norm}_${name}`, errors?.[name][norm]], [`rate_${norm}_${name}`, rates?.[name][norm]]])
    );
    const cost = { steps: summary?.steps, seconds: summary && summary.seconds.setup + summary.seconds.stepping };
    const size = { degree, nodes, total_nodes: summary?.nodes, spacing };
    return { ...size, status, ...cost, ...Object.fromEntries(figures), reason };
  }));
}

/** A panel for each variable, with the three norms of one degree or the L1 errors of several. */
async function plotOf(title: string, { shown, rows }: Convergence): Promise<Uint8Array> {
  const { linePlot } = await import("../view/figures/line_plot.ts");
  const { pictureGrid } = await import("../view/figures/picture_grid.ts");
  const byDegree = [...Map.groupBy(rows.filter(({ errors }) => errors), ({ degree }) => degree)];
  const norms = byDegree.length > 1 ? NORMS.slice(0, 1) : NORMS;
  const panels = await Promise.all(shown.map((name) => {
    const series = byDegree.flatMap(([degree, runs]) =>
      norms.map((norm) => {
        const rate = runs.at(-1)!.rates?.[name][norm] ?? NaN;
        return {
          name: `P${degree}, ${norm}${Number.isFinite(rate) ? `, last rate ${rate.toFixed(2)}` : ""}`,
          x: runs.map(({ spacing }) => spacing!),
          y: runs.map(({ errors }) => errors![name][norm]),
          style: "line-points" as const,
        };
      })
    );
    const x = { label: "node spacing", log: true }, y = { label: `relative error of ${name}`, log: true };
    return linePlot({ title: `${title}: ${name}`, x, y, series });
  }));
  return panels.length === 1 ? panels[0] : pictureGrid(panels, panels.length === 3 ? 3 : 2, { width: 2000 });
}

/** {@linkcode converge} for a caller that shows progress, and may have no use for the solutions. */
export async function runConvergence(
  scenario: ScenarioChoice,
  options: ConvergeOptions,
  observer: StudyObserver,
  wantsSnapshots: boolean,
): Promise<Convergence> {
  const { mesh: _mesh, ...allowed } = STUDY_RULES;
  checkStudyOptions("converge", options, allowed, ["nodes", "degree"]);
  if (Object.values(options.set ?? {}).some(Array.isArray)) {
    throw new InputError("converge takes one value of each parameter. compare takes lists.");
  }
  const { field, threads, jobs, out: givenOut, force, signal, nodes: sizes, degree: degrees, ...method } = options;
  const { scenario: own, reference } = await makePlan(createJob(scenario, method));
  if (own.mesh.fixed) throw new InputError("The scenario's mesh comes from a file, so converge cannot refine it.");
  if (!own.exact && !reference) {
    throw new InputError(`${own.name} has no exact solution to measure errors against. Give --reference FILE.csv.`);
  }
  const ascending = (list: number | readonly number[]): number[] => [...new Set([list].flat())].sort((a, b) => a - b);
  const degree = ascending(degrees ?? own.degree), nodes = ascending(sizes ?? defaultSizes(own.nodes, degree));
  if (nodes.length < 2) throw new InputError("A rate needs two sizes or more. Give a list, as in --nodes 30,60,120.");
  const variants = await planVariants(scenario, { ...method, degree, nodes }), [{ plan }] = variants;
  const sharing = shareCores(variants, { threads, jobs });
  const { dimension, measured, telling } = await errorFields(plan, field), out = givenOut && absolutePath(givenOut);
  const identity = identityOf("converge", scenario, options);
  const kept = out
    ? openStudyFolder(out, CONVERGENCE_FILES, identity, {
      force,
      reference: plan.job.options.reference,
      wantsSnapshots,
    })
    : undefined;

  const attempts = await runVariants(variants, { ...sharing, signal, wantsSnapshots, kept }, observer);
  const rows = attempts.map((attempt, k): ConvergenceRow => {
    const { label, plan: { scenario: { degree, nodes, adapt }, meshSize } } = variants[k], { summary } = attempt;
    const spacing = summary &&
      spacingOf(adapt ? { ...summary, cells: meshSize.cells * 2 ** (adapt * dimension) } : summary, dimension);
    return { ...studyRunOf(label, attempt), degree, nodes, spacing, errors: summary?.errors };
  });
  const convergence = { shown: telling, rows: rows.map(withRates) };
  if (!out) return convergence;
  Deno.writeTextFileSync(join(out, TABLE_FILE), tableOf(convergence.rows, measured));
  Deno.writeFileSync(join(out, PLOT_FILE), await plotOf(own.name, convergence));
  if (wantsSnapshots || rows.every(({ status }) => status !== "stopped")) kept!.remove();
  return convergence;
}
