import { figure } from "../../cli/text.ts";
import { fieldPicture } from "../../view/figures/field_picture.ts";
import { linePlot } from "../../view/figures/line_plot.ts";
import { type Findings, referencePath } from "../case.ts";
import { type Columns, readColumns } from "../columns.ts";
import { atMost, conserves, type Criterion, errorOf, percent, staysPositive } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import { table } from "../markdown.ts";
import { describeTrials, type Trial, trialTable, tryPublished } from "../published.ts";
import type { Runner } from "../runs.ts";

const SCENARIO = "orszag-tang";
const NODES = 200;
const COARSER = [50, 100];
const TIMES = [0.5, 1];
const ENERGIES = ["kinetic", "magnetic", "thermal"];
/** The history has its rows at the reference's times. */
const TO_THE_END = { scenario: SCENARIO, endTime: 1, historyEvery: 0.02 };

/** One degree: the run at the paper's size, and the published method's history at each size. */
interface Study {
  readonly trial: Trial;
  readonly histories: ReadonlyMap<number, Columns>;
}

async function study(run: Runner, degree: number): Promise<Study> {
  const histories = new Map<number, Columns>();
  for (const nodes of COARSER) {
    histories.set(nodes, (await run({ ...TO_THE_END, preset: "paper", degree, nodes })).history());
  }
  const trial = await tryPublished(run, `P${degree}`, { ...TO_THE_END, degree, nodes: NODES, frames: TIMES });
  return { trial, histories: histories.set(NODES, trial.published.history()) };
}

/** The largest relative difference up to t = 0.5; NaN if the run stopped before. The domain's area is 1. */
function energyGap(history: Columns, reference: Columns, energy: string): number {
  const ours = history[energy], theirs = reference[energy];
  return Math.max(...reference.t.filter((t) => t <= 0.5).map((_, k) => Math.abs(ours[k] / theirs[k] - 1)));
}

function curve(name: string, history: Columns, column: string): { name: string; x: number[]; y: number[] } {
  return { name, x: history.t, y: history[column] };
}

function pictures({ trial: { shown, shownLabel } }: Study): Promise<Uint8Array>[] {
  return TIMES.flatMap((time) =>
    ["rho", "viscosity"].map((field) => fieldPicture(shown.frame(time), { field, title: `${shownLabel}, t = ${time}` }))
  );
}

/** The Orszag-Tang vortex: its error at t = 0.5, and its pictures, energies and divergence to t = 1. */
export async function orszagTang(run: Runner): Promise<Findings> {
  const reference = readColumns(referencePath("orszag-tang-energy")), criteria: Criterion[] = [];
  const errors: number[] = [], gaps: number[] = [];
  for (const degree of [1, 2, 3]) {
    const request = { scenario: SCENARIO, degree, nodes: NODES, reference: referencePath(SCENARIO) };
    const { summary } = await run({ ...request, preset: "paper" }), label = `P${degree} to t = 0.5`;
    errors.push(errorOf(summary, "rho"));
    criteria.push(atMost(`${label}: L1 error of the density`, errors.at(-1)!, 3e-2), conserves(label, summary));
  }
  const studies = [await study(run, 1), await study(run, 3)], trials = studies.map(({ trial }) => trial);
  for (const { trial: { label, shown, shownLabel }, histories } of studies) {
    for (const energy of ENERGIES) {
      const gap = energyGap(histories.get(NODES)!, reference, energy);
      gaps.push(gap);
      criteria.push(atMost(`${label}: ${energy} energy against the reference, up to t = 0.5`, gap, 0.06, percent));
    }
    criteria.push(staysPositive(`${shownLabel}, to t = 1`, shown.summary));
  }
  const energyPlots = ENERGIES.map((energy) =>
    linePlot({
      x: { label: "t" },
      y: { label: `${energy} energy` },
      series: [
        ...studies.map(({ trial, histories }) => curve(trial.label, histories.get(NODES)!, energy)),
        { ...curve("Athena++, 512", reference, energy), style: "dashed" },
      ],
    })
  );
  const divergencePlots = studies.map(({ trial, histories }) =>
    linePlot({
      title: trial.label,
      x: { label: "t" },
      y: { label: "divergence measure" },
      series: [...histories].map(([nodes, history]) => curve(`${nodes} x ${nodes}`, history, "divergence")),
    })
  );
  return {
    criteria,
    details: [
      trialTable(trials),
      "The largest divergence measure up to t = 1, without the limiter:",
      table([
        ["Degree", ...[...COARSER, NODES].map((nodes) => `${nodes} x ${nodes}`)],
        ...studies.map(({ trial, histories }) => [
          trial.label,
          ...[...histories.values()].map((history) => figure(Math.max(...history.divergence))),
        ]),
      ]),
    ],
    parts: [
      `At t = 0.5 the density errors of P1, P2 and P3 are ${
        errors.map((error) => figure(error)).join(", ")
      }, and the energies ` +
      `have stayed within ${percent(Math.max(...gaps))} of the reference. ${describeTrials(trials)}`,
      await panelFigure(SCENARIO, "Density and viscosity:", 4, studies.flatMap(pictures)),
      await panelFigure(`${SCENARIO}-history`, "The energies and the divergence measure, without the limiter:", 3, [
        ...energyPlots,
        ...divergencePlots,
      ]),
    ],
  };
}
