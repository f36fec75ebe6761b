import { sliceLine } from "../../view/derived/slice.ts";
import { fieldPicture } from "../../view/figures/field_picture.ts";
import type { Findings } from "../case.ts";
import { atLeast, atMost, percent, staysPositive } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import { whole } from "../markdown.ts";
import { describeTrials, type Trial, trialTable, tryPublished } from "../published.ts";
import type { Result, Runner } from "../runs.ts";

const FIELDS = [0, 0.1, 0.2, 0.3];
const TIMES = [2, 5];
const REQUEST = { scenario: "cylinder", degree: 1, nodes: 116, endTime: 5, frames: TIMES };
/** The runs with a field are long, and the gas behind the cylinder has expanded hardest before this time. */
const PROBE_TIME = 0.2;
/** The part of the domain that the paper shows. */
const WINDOW = { x: [0, 6], y: [-1.23, 1.23] } as const;
/** Rayleigh's pitot formula for Mach 1.4, gamma = 1.4 and p = 1. */
const PITOT_PRESSURE = 3.049;

/** The pressure at the cylinder's nose at the end, or NaN if the run stopped before. */
function stagnationPressure({ summary, frame }: Result): number {
  return summary.status === "finished" ? sliceLine(frame(summary.time), "p", [0, 0], [1.1, 0], 2).values[1] : NaN;
}

/** Supersonic flow past a cylinder, across four fields. */
export async function cylinder(run: Runner): Promise<Findings> {
  const trials: Trial[] = [];
  for (const by of FIELDS) {
    trials.push(await tryPublished(run, `by = ${by}`, { ...REQUEST, set: { by } }, by > 0 ? PROBE_TIME : undefined));
  }
  const [gas] = trials, pressure = stagnationPressure(gas.shown);
  const pictures = trials.flatMap(({ shown, shownLabel }, k) =>
    TIMES.map((time) => {
      const title = `${shownLabel}, t = ${time}`;
      return fieldPicture(shown.frame(time), { field: "schlieren", title, window: WINDOW, fieldLines: FIELDS[k] > 0 });
    })
  );
  return {
    criteria: [
      atLeast("Nodes", gas.shown.summary.nodes, 30_000, whole),
      atMost(
        `${gas.shownLabel}: stagnation pressure ${pressure.toFixed(3)} against ${PITOT_PRESSURE}`,
        Math.abs(pressure / PITOT_PRESSURE - 1),
        0.02,
        percent,
      ),
      ...trials.map(({ shown, shownLabel }) => staysPositive(shownLabel, shown.summary)),
    ],
    details: [trialTable(trials)],
    parts: [
      `Without a field the pressure at the nose is ${
        pressure.toFixed(3)
      }, where Rayleigh's pitot formula gives ${PITOT_PRESSURE}. ` + describeTrials(trials),
      await panelFigure("cylinder", "Schlieren pictures of the density, with the lines of B:", 2, pictures),
    ],
  };
}
