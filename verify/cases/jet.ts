import type { Snapshot } from "../../numerics/fem/snapshot.ts";
import { scalarField } from "../../view/derived/fields.ts";
import { fieldPicture } from "../../view/figures/field_picture.ts";
import type { Findings } from "../case.ts";
import { atMost, type Criterion, percent, staysPositive } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import type { Runner } from "../runs.ts";

const END_TIME = 0.002, HALFWAY = END_TIME / 2;
/** Halfway through, the beam can have reached y = 0.8, and no wave gets far ahead of it. */
const UNTOUCHED_FROM = 1;

/** The largest change of the pressure, which starts at 1, where no wave has been. */
function disturbance(frame: Snapshot): number {
  const { points } = frame.mesh;
  return scalarField(frame, "p").reduce(
    (most, p, i) => points[2 * i + 1] > UNTOUCHED_FROM ? Math.max(most, Math.abs(p - 1)) : most,
    0,
  );
}

/** The Mach 800 jet at three strengths of the field, with the default method. */
export async function jet(run: Runner): Promise<Findings> {
  const criteria: Criterion[] = [], pictures: Promise<Uint8Array>[] = [];
  for (const b2 of [200, 2000, 20000]) {
    for (const degree of [1, 2, 3]) {
      const { summary, frame } = await run({ scenario: "jet", degree, set: { b2 }, frames: [HALFWAY, END_TIME] });
      const title = `b2 = ${b2}, P${degree}`, retried = (summary.interventions["retried steps"] ?? 0) / summary.steps;
      criteria.push(
        staysPositive(title, summary),
        atMost(`${title}: steps retried`, retried, 0.05, percent),
        atMost(`${title}: change of p ahead of the waves`, disturbance(frame(HALFWAY)), 1e-3),
      );
      pictures.push(fieldPicture(frame(END_TIME), { field: "schlieren", title }));
    }
  }
  return { criteria, parts: [await panelFigure("jet", "Schlieren pictures of the density:", 3, pictures)] };
}
