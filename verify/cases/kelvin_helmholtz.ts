import { scalarField } from "../../view/derived/fields.ts";
import { fieldPicture } from "../../view/figures/field_picture.ts";
import { linePlot } from "../../view/figures/line_plot.ts";
import type { Figure, Findings } from "../case.ts";
import { atLeast, atMost, conserves, type Criterion, staysPositive } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import { describeTrials, type Trial, trialTable, tryPublished } from "../published.ts";
import type { Runner } from "../runs.ts";

const TIMES = [1, 2, 3, 4, 5, 6];
const REQUEST = { scenario: "kelvin-helmholtz", degree: 3, nodes: 255, endTime: 6, frames: TIMES, historyEvery: 0.05 };

function largestCrossFlow({ shown }: Trial, time: number): number {
  return scalarField(shown.frame(time), "uy").reduce((most, uy) => Math.max(most, Math.abs(uy)), 0);
}

/** Eddies turn a good part of the shear, which is 1, across the layers. Layers that only spread do not. */
function eddyCriteria(gas: Trial, field: Trial): Criterion[] {
  const shares = TIMES.slice(1).map((time) => largestCrossFlow(field, time) / largestCrossFlow(gas, time));
  return [
    atLeast(`${gas.shownLabel}: the layers roll up, largest uy at t = 2`, largestCrossFlow(gas, 2), 0.1),
    atMost("Largest uy with the field over that without, worst of t = 2 to 6", Math.max(...shares), 1),
  ];
}

function energyPlot(trials: readonly Trial[], part: "kinetic" | "magnetic"): Promise<Uint8Array> {
  const series = trials.map(({ shown, shownLabel }) => {
    const history = shown.history();
    return { name: shownLabel, x: history.t, y: history[part] };
  });
  return linePlot({ title: `${part} energy`, x: { label: "t" }, y: { label: "energy" }, series });
}

function densities(name: string, { shown, shownLabel }: Trial): Promise<Figure> {
  const panels = TIMES.map((time) =>
    fieldPicture(shown.frame(time), { field: "rho", title: `t = ${time}`, range: [0.9, 2.1] })
  );
  return panelFigure(name, `The density for ${shownLabel}:`, 3, panels);
}

/** The Kelvin-Helmholtz instability, without and with a field. */
export async function kelvinHelmholtz(run: Runner): Promise<Findings> {
  const trials: Trial[] = [];
  for (const bx of [0, 0.2]) trials.push(await tryPublished(run, `bx = ${bx}`, { ...REQUEST, set: { bx } }));
  return {
    criteria: [
      ...eddyCriteria(trials[0], trials[1]),
      ...trials.flatMap(({ shown: { summary }, shownLabel }) => [
        staysPositive(shownLabel, summary),
        conserves(shownLabel, summary),
      ]),
    ],
    details: [trialTable(trials)],
    parts: [
      describeTrials(trials),
      await densities("kelvin-helmholtz-gas", trials[0]),
      await densities("kelvin-helmholtz-field", trials[1]),
      await panelFigure("kelvin-helmholtz-energy", "The shear loses energy to the field:", 2, [
        energyPlot(trials, "kinetic"),
        energyPlot(trials, "magnetic"),
      ]),
    ],
  };
}
