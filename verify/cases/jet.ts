import { figure } from "../../cli/text.ts";
import type { Snapshot } from "../../numerics/fem/snapshot.ts";
import { scalarField } from "../../view/derived/fields.ts";
import { fieldPicture } from "../../view/figures/field_picture.ts";
import type { Findings } from "../case.ts";
import { atMost, type Criterion, percent, staysPositive } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import { degreeTable } from "../markdown.ts";
import type { Runner } from "../runs.ts";

const END_TIME = 0.002, HALFWAY = END_TIME / 2;
/** Halfway through, the beam can have reached y = 0.8, and no wave gets far ahead of it. */
const UNTOUCHED_FROM = 1;
/** At the end the head is at y = 1.3. */
const JUST_AHEAD = 1.45;

/** The largest change of the pressure, which starts at 1, beyond a height. */
function disturbance(frame: Snapshot, height: number): number {
  const { points } = frame.mesh;
  return scalarField(frame, "p").reduce(
    (most, p, i) => points[2 * i + 1] > height ? Math.max(most, Math.abs(p - 1)) : most,
    0,
  );
}

/** The Mach 800 jet at three strengths of the field, with the default method. */
export async function jet(run: Runner): Promise<Findings> {
  const criteria: Criterion[] = [], pictures: Promise<Uint8Array>[] = [];
  // By degree, the worst over the fields.
  const worst = [0, 1, 2].map(() => ({ retried: 0, far: 0, near: 0 }));
  for (const b2 of [200, 2000, 20000]) {
    for (const degree of [1, 2, 3]) {
      const { summary, frame } = await run({ scenario: "jet", degree, set: { b2 }, frames: [HALFWAY, END_TIME] });
      const title = `b2 = ${b2}, P${degree}`, retried = (summary.interventions["retried steps"] ?? 0) / summary.steps;
      const far = disturbance(frame(HALFWAY), UNTOUCHED_FROM),
        near = disturbance(frame(END_TIME), JUST_AHEAD),
        so = worst[degree - 1];
      worst[degree - 1] = {
        retried: Math.max(so.retried, retried),
        far: Math.max(so.far, far),
        near: Math.max(so.near, near),
      };
      criteria.push(
        staysPositive(title, summary),
        atMost(`${title}: steps retried`, retried, 0.05, percent),
        atMost(`${title}: change of p ahead of the waves`, far, 1e-3),
      );
      pictures.push(fieldPicture(frame(END_TIME), { field: "schlieren", title }));
    }
  }
  const figures = degreeTable({
    "Steps retried": worst.map(({ retried }) => percent(retried)),
    [`Change of p beyond y = ${UNTOUCHED_FROM}, halfway`]: worst.map(({ far }) => figure(far)),
    [`Beyond y = ${JUST_AHEAD}, at the end`]: worst.map(({ near }) => figure(near)),
  });
  return { criteria, parts: [figures, await panelFigure("jet", "Schlieren pictures of the density:", 3, pictures)] };
}
