import { figure } from "../../cli/text.ts";
import { fieldPicture } from "../../view/figures/field_picture.ts";
import { type Findings, referencePath } from "../case.ts";
import { atMost, conserves, type Criterion, errorOf } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import { degreeTable, table } from "../markdown.ts";
import type { Runner } from "../runs.ts";

/** The shock and cloud, and Sedov's explosion, with the default method. */
export async function strongShocks(run: Runner): Promise<Findings> {
  const criteria: Criterion[] = [], pictures: Promise<Uint8Array>[][] = [[], []], cloudErrors: number[] = [];
  const sedovErrors: number[] = [];
  const rows = [["Run", "Lowest density", "Lowest p", "Nodes limited in a step"]];
  for (const degree of [1, 2, 3]) {
    const title = `P${degree}`;
    const [cloud, sedov] = [
      await run({ scenario: "shock-cloud", degree, reference: referencePath("shock-cloud"), frames: [0.06] }),
      await run({ scenario: "sedov", degree, frames: [1] }),
    ];
    cloudErrors.push(errorOf(cloud.summary, "rho"));
    sedovErrors.push(errorOf(sedov.summary, "rho"));
    criteria.push(
      atMost(`${title}, cloud: L1 error of the density`, cloudErrors[degree - 1], 7e-2),
      atMost(`${title}, Sedov: L1 error of the density`, errorOf(sedov.summary, "rho"), 0.1),
      conserves(`${title}, Sedov`, sedov.summary),
    );
    [cloud, sedov].forEach(({ summary, frame }, k) => {
      const { min, time, steps, nodes, interventions, configuration: { name } } = summary;
      const limited = `${(100 * interventions["limiter: nodes mixed"] / (steps * nodes)).toFixed(1)}%`;
      rows.push([`${name}, ${title}`, figure(min.rho), figure(min.p), limited]);
      pictures[k].push(fieldPicture(frame(time), { field: "rho", title }));
    });
  }
  return {
    criteria: [
      ...criteria,
      atMost("The best degree, cloud: L1 error of the density", Math.min(...cloudErrors), 5.4e-2),
    ],
    details: [table(rows)],
    parts: [
      degreeTable({
        "Cloud, density error": cloudErrors.map((error) => figure(error)),
        "Sedov, density error": sedovErrors.map((error) => figure(error)),
      }),
      await panelFigure("strong-shocks", "The density:", 3, pictures.flat()),
    ],
  };
}
