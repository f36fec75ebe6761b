import { figure } from "../../cli/text.ts";
import { fieldPicture } from "../../view/figures/field_picture.ts";
import { type Findings, referencePath } from "../case.ts";
import { atLeast, atMost, conserves, errorOf } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import { degreeTable } from "../markdown.ts";
import { runTable } from "../published.ts";
import type { Runner } from "../runs.ts";
import type { Summary } from "alfven";

const END_TIME = 0.01;

/** The blast with the default method, whose limiter must keep it positive without losing mass or energy. */
export async function positivity(run: Runner): Promise<Findings> {
  const runs: [label: string, summary: Summary][] = [], pictures: Promise<Uint8Array>[] = [];
  for (const degree of [1, 2, 3]) {
    const { summary, frame } = await run({
      scenario: "blast",
      degree,
      reference: referencePath("blast"),
      frames: [END_TIME],
    });
    runs.push([`P${degree}`, summary]);
    pictures.push(fieldPicture(frame(END_TIME), { field: "rho", title: `P${degree}` }));
  }
  return {
    criteria: runs.flatMap(([label, summary]) => [
      atMost(`${label}: L1 error of the density`, errorOf(summary, "rho"), 3.2e-2),
      atLeast(`${label}: lowest pressure`, summary.min.p, 0.03),
      conserves(label, summary),
    ]),
    details: [runTable(runs)],
    parts: [
      degreeTable({
        "Density error": runs.map(([, summary]) => figure(errorOf(summary, "rho"))),
        "Lowest pressure": runs.map(([, { min }]) => figure(min.p)),
      }),
      await panelFigure("positivity", "The density:", 3, pictures),
    ],
  };
}
