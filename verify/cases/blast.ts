import { figure } from "../../cli/text.ts";
import { scalarField } from "../../view/derived/fields.ts";
import { sliceLine } from "../../view/derived/slice.ts";
import { fieldPicture } from "../../view/figures/field_picture.ts";
import { linePlot } from "../../view/figures/line_plot.ts";
import { type Findings, referencePath } from "../case.ts";
import { type Columns, readColumns } from "../columns.ts";
import { conserves, errorOf, finishes, percent, staysPositive } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import { table } from "../markdown.ts";
import { describeTrials, runsOf, type Trial, trialTable, tryPublished } from "../published.ts";
import type { Result, Runner } from "../runs.ts";

const END_TIME = 0.01;
/** 202,500 nodes at both degrees; the paper has 201,117 and 201,627. */
const NODES = 450;
const REQUEST = { scenario: "blast", nodes: NODES, reference: referencePath("blast"), frames: [END_TIME] };
const FIELDS = ["rho", "p", "magnetic-pressure", "speed"];

/** The runs of a trial that have something to show at the end time. */
function finishedRuns(trial: Trial): [label: string, result: Result][] {
  return runsOf(trial).filter(([, { summary }]) => summary.status === "finished");
}

/** Bx along one axis, through the centre. */
function slicePlot(trials: readonly Trial[], reference: Columns, along: "x" | "y"): Promise<Uint8Array> {
  const across = along === "x" ? "y" : "x", end = (at: number): number[] => along === "x" ? [at, 0] : [0, at];
  const ours = trials.flatMap(finishedRuns).map(([name, { frame }]) => {
    const { distance, values } = sliceLine(frame(END_TIME), "Bx", end(-0.5), end(0.5), NODES + 1);
    return { name, x: distance.map((length) => length - 0.5), y: values };
  });
  return linePlot({
    title: `${across} = 0`,
    x: { label: along },
    y: { label: "Bx" },
    series: [
      ...ours,
      { name: "Athena++", x: reference.s, y: reference[`Bx_on_${across}0`], style: "dashed" },
    ],
  });
}

function endState([label, { summary, frame }]: [string, Result]): string[] {
  const pressure = scalarField(frame(END_TIME), "p");
  return [label, figure(errorOf(summary, "rho")), percent(pressure.filter((p) => p <= 0).length / pressure.length)];
}

/** The blast at the paper's size. */
export async function blast(run: Runner): Promise<Findings> {
  const trials: Trial[] = [], reference = readColumns(referencePath("blast-slices"));
  for (const degree of [1, 3]) {
    trials.push(await tryPublished(run, `P${degree}`, { ...REQUEST, degree }));
  }
  const runs = trials.flatMap(finishedRuns);
  const pictures = runs.flatMap(([title, { frame }]) =>
    FIELDS.map((field) => fieldPicture(frame(END_TIME), { field, title }))
  );
  return {
    criteria: trials.flatMap(({ label, published, shown: { summary }, shownLabel }) => [
      finishes(`${label}, published`, published.summary),
      staysPositive(shownLabel, summary),
      conserves(shownLabel, summary),
    ]),
    details: [
      trialTable(trials),
      table([["Run", "L1 error of the density", "Nodes with p < 0 at the end"], ...runs.map(endState)]),
    ],
    parts: [
      describeTrials(trials),
      `The density errors are ${
        runs.map(([label, { summary }]) => `${figure(errorOf(summary, "rho"))} (${label})`).join(", ")
      }.`,
      await panelFigure("blast", "Density, pressure, magnetic pressure and speed:", 4, pictures),
      await panelFigure("blast-slices", "Bx through the centre:", 2, [
        slicePlot(trials, reference, "y"),
        slicePlot(trials, reference, "x"),
      ]),
    ],
  };
}
