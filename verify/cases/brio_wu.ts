import type { Snapshot } from "../../numerics/fem/snapshot.ts";
import { sliceLine } from "../../view/derived/slice.ts";
import { linePlot, type Series } from "../../view/figures/line_plot.ts";
import { type Findings, referencePath } from "../case.ts";
import { readColumns } from "../columns.ts";
import { atMost, type Criterion, errorOf, percent } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import { BOUND_FIELD } from "../frame_writer.ts";
import { scientific, table, whole } from "../markdown.ts";
import type { Result, Runner } from "../runs.ts";

const END_TIME = 0.1;
const DEGREES = [1, 3];
const CAPTION = "The density and the viscosity. It multiplies the cell's size squared, so P3 needs a ninth of P1's.";

/** The paper's two tables: the node spacings along the tube, and the L1 errors of the density for P1 and P3. */
const PAPER = [
  { nodes: 90, residual: [4.10e-2, 4.26e-2], firstOrder: [6.01e-2, 5.96e-2] },
  { nodes: 180, residual: [2.16e-2, 2.09e-2], firstOrder: [4.33e-2, 4.13e-2] },
  { nodes: 360, residual: [1.17e-2, 1.13e-2], firstOrder: [3.22e-2, 3.14e-2] },
  { nodes: 720, residual: [5.79e-3, 6.59e-3], firstOrder: [2.30e-2, 2.33e-2] },
  { nodes: 1440, residual: [2.98e-3, 3.58e-3], firstOrder: [1.64e-2, 1.65e-2] },
];

/** One size: the P1 and P3 runs with each viscosity. */
export interface BrioWuRow {
  readonly paper: typeof PAPER[number];
  readonly residual: readonly Result[];
  readonly firstOrder: readonly Result[];
  readonly quarter: readonly Result[];
}

/** The first `count` rows of the paper's tables. */
export async function brioWuRows(run: Runner, count = Infinity): Promise<BrioWuRow[]> {
  const common = { scenario: "brio-wu", preset: "paper", cfl: 0.3, reference: referencePath("brio-wu") } as const;
  const rows: BrioWuRow[] = [];
  for (const paper of PAPER.slice(0, count)) {
    const both = async (viscosity?: string): Promise<Result[]> => {
      const request = { ...common, nodes: paper.nodes, viscosity, frames: [END_TIME] };
      return [await run({ ...request, degree: DEGREES[0] }), await run({ ...request, degree: DEGREES[1] })];
    };
    const residual = await both(), firstOrder = await both("first-order");
    rows.push({ paper, residual, firstOrder, quarter: await both("first-order:scale=0.25") });
  }
  return rows;
}

function error({ summary }: Result): number {
  return errorOf(summary, "rho");
}

/** The largest ratio of the viscosity to its first-order bound. */
function shareOfBound({ fields }: Snapshot): number {
  const [eps, bound] = ["viscosity", BOUND_FIELD].map((name) => fields.find((field) => field.name === name)!.values);
  return eps.reduce((most, value, point) => Math.max(most, value / bound[point]), 0);
}

/** Judges the worst row for each claim. */
export function brioWuCriteria(rows: readonly BrioWuRow[]): Criterion[] {
  const worst = (measure: (row: BrioWuRow) => number): number => Math.max(...rows.map(measure));
  return [
    ...DEGREES.map((degree, k) => {
      const ratio = worst(({ residual, paper }) => error(residual[k]) / paper.residual[k]);
      return atMost(`Residual viscosity, P${degree}: error over the paper's, worst row`, ratio, 1.25);
    }),
    atMost(
      "First-order viscosity: P3 against P1, worst row",
      worst(({ firstOrder: [linear, cubic] }) => Math.abs(error(cubic) / error(linear) - 1)),
      0.03,
      percent,
    ),
    ...DEGREES.map((degree, k) => {
      const gap = worst(({ quarter, paper }) => Math.abs(error(quarter[k]) / paper.firstOrder[k] - 1));
      return atMost(`First-order with \`scale=0.25\`, P${degree}: against the paper, worst row`, gap, 0.1, percent);
    }),
    atMost(
      "Residual viscosity over its first-order bound at the end, worst node",
      worst(({ residual }) => Math.max(...residual.map(({ frame }) => shareOfBound(frame(END_TIME))))),
      1,
    ),
  ];
}

function profile(name: string, { frame, summary }: Result, field: string): Series {
  const { distance, values } = sliceLine(frame(END_TIME), field, [0, 0], [1, 0], summary.configuration.nodes! + 1);
  return { name, x: distance, y: values };
}

function densityPlot(title: string, runs: [string, Result][], range: [number, number]): Promise<Uint8Array> {
  const reference = readColumns(referencePath("brio-wu"));
  return linePlot({
    title,
    x: { label: "x", range },
    y: { label: "density" },
    series: [
      ...runs.map(([name, result]) => profile(name, result, "rho")),
      { name: "Athena++", x: reference.x, y: reference.rho, style: "dashed" },
    ],
  });
}

function viscosityPlot(title: string, result: Result): Promise<Uint8Array> {
  const bound = profile("first-order bound", result, BOUND_FIELD), top = 2 * Math.max(...Array.from(bound.y));
  return linePlot({
    title,
    x: { label: "x", range: [0, 1] },
    y: { label: "viscosity", log: true, range: [1e-5 * top, top] },
    series: [profile("residual viscosity", result, "viscosity"), { ...bound, style: "dashed" }],
  });
}

/** The shock tube's two convergence tables. */
export async function brioWu(run: Runner): Promise<Findings> {
  const rows = await brioWuRows(run), middle = rows[2], finest = rows.at(-1)!;
  const nodesOf = ({ paper }: BrioWuRow): string => whole(paper.nodes + 1);
  const beside = (results: readonly Result[], paper: number[]): string[] =>
    results.flatMap((
      result,
      k,
    ) => [...[error(result), paper[k]].map(scientific), (error(result) / paper[k]).toFixed(2)]);
  const withPaper = (results: readonly Result[], paper: number[]): string[] =>
    results.flatMap((result, k) => [error(result), paper[k]].map(scientific));
  const worstRatio = Math.max(
    ...rows.flatMap(({ residual, paper }) => residual.map((one, k) => error(one) / paper.residual[k])),
  );
  const byDegree = (row: BrioWuRow): [string, Result][] =>
    row.residual.map((result, k) => [`P${DEGREES[k]}, ${nodesOf(row)}`, result]);
  return {
    criteria: brioWuCriteria(rows),
    details: [
      "The L1 error of the density with the residual viscosity:",
      table([
        ["Nodes", "P1", "Paper", "Ratio", "P3", "Paper", "Ratio"],
        ...rows.map((row) => [nodesOf(row), ...beside(row.residual, row.paper.residual)]),
      ]),
      "With the first-order viscosity, as printed and with `scale=0.25`:",
      table([
        ["Nodes", "P1, printed", "P3, printed", "P1, 0.25", "Paper", "Ratio", "P3, 0.25", "Paper", "Ratio"],
        ...rows.map((row) => [
          nodesOf(row),
          ...row.firstOrder.map(error).map(scientific),
          ...beside(row.quarter, row.paper.firstOrder),
        ]),
      ]),
    ],
    parts: [
      table([
        [`Density error, ${nodesOf(finest)} nodes`, "P1", "Paper", "P3", "Paper"],
        ["Residual viscosity", ...withPaper(finest.residual, finest.paper.residual)],
        ["First-order, `scale=0.25`", ...withPaper(finest.quarter, finest.paper.firstOrder)],
      ]),
      `From ${nodesOf(rows[0])} nodes up, the residual viscosity's error is at most ${
        worstRatio.toFixed(2)
      } times the paper's.`,
      await panelFigure("brio-wu", CAPTION, 2, [
        densityPlot(`${nodesOf(finest)} nodes`, [...byDegree(finest), ["P1, first-order", finest.firstOrder[0]]], [
          0,
          1,
        ]),
        densityPlot("The compound wave and the contact", [...byDegree(middle), ...byDegree(finest)], [0.42, 0.6]),
        ...byDegree(middle).map(([name, result]) => viscosityPlot(`${name} nodes`, result)),
      ]),
    ],
  };
}
