import { figure } from "../../cli/text.ts";
import { fieldPicture } from "../../view/figures/field_picture.ts";
import { type Findings, trialPath } from "../case.ts";
import { atLeast, atMost, type Criterion, errorOf, staysPositive } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import { degreeTable } from "../markdown.ts";
import type { Runner } from "../runs.ts";

const GRESHO_LIMITS = [0.085, 0.03, 0.03];

/** A dense drop, a slow vortex and two current sheets, with the default method. */
export async function contacts(run: Runner): Promise<Findings> {
  const criteria: Criterion[] = [], pictures: Promise<Uint8Array>[][] = [[], []];
  const errors: number[][] = [];
  for (const degree of [1, 2, 3]) {
    const title = `P${degree}`, drop = await run({ scenario: trialPath("heavy_drop"), degree, frames: [1] });
    const sheets = await run({ scenario: trialPath("current_sheets"), degree, frames: [3] });
    const gresho = await run({ scenario: trialPath("gresho"), degree });
    criteria.push(
      atMost(`${title}, drop: L1 error of the density`, errorOf(drop.summary, "rho"), 0.184),
      atLeast(`${title}, drop: lowest density`, drop.summary.min.rho, 0.85),
      atMost(`${title}, vortex: L1 error of the velocity`, errorOf(gresho.summary, "u"), GRESHO_LIMITS[degree - 1]),
      staysPositive(`${title}, sheets`, sheets.summary),
    );
    errors.push([errorOf(drop.summary, "rho"), errorOf(gresho.summary, "u")]);
    pictures[0].push(fieldPicture(drop.frame(1), { field: "rho", title }));
    pictures[1].push(fieldPicture(sheets.frame(3), { field: "rho", title, fieldLines: true }));
  }
  return {
    criteria,
    parts: [
      degreeTable({
        "Drop, density error": errors.map(([drop]) => figure(drop)),
        "Vortex, velocity error": errors.map(([, vortex]) => figure(vortex)),
      }),
      await panelFigure("contacts", "The density of the drop, and of the sheets:", 3, pictures.flat()),
    ],
  };
}
