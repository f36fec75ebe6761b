import type { Summary } from "alfven";
import { figure } from "../../cli/text.ts";
import { fieldPicture } from "../../view/figures/field_picture.ts";
import { type Findings, trialPath } from "../case.ts";
import { atLeast, atMost, conserves, type Criterion, errorOf, percent } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import { degreeTable } from "../markdown.ts";
import type { Runner } from "../runs.ts";
import { plateau, RAYS, shockRadius } from "../trials/rays.ts";
import { linearRate, measuredRate } from "../trials/sausage.ts";

const DEGREES = [1, 2, 3];
/** By degree. */
const LEAST_RATES = [1.9, 2.5, 3.5];
/** The two sizes that each rate is taken between. */
const STEADY = { "supersonic-vortex": [84, 168], "solovev": [48, 96] };

/** The order of convergence of a variable's L1 error between two 2D runs. */
export function rateOf(coarse: Summary, fine: Summary, variable: string): number {
  return 2 * Math.log(errorOf(coarse, variable) / errorOf(fine, variable)) / Math.log(fine.cells / coarse.cells);
}

/** Steady flows between curved walls and in r-z, spherical shocks, and the sausage instability. */
export async function geometry(run: Runner): Promise<Findings> {
  const criteria: Criterion[] = [], rows: Record<string, string[]> = {}, pictures: Promise<Uint8Array>[][] = [[], []];
  const note = (row: string, text: string): void => void (rows[row] ??= []).push(text), growth = linearRate();
  for (const degree of DEGREES) {
    const title = `P${degree}`;
    for (const [scenario, sizes] of Object.entries(STEADY)) {
      const [coarse, fine] = [
        await run({ scenario, degree, nodes: sizes[0] }),
        await run({ scenario, degree, nodes: sizes[1] }),
      ];
      for (const variable of ["rho", "B"]) {
        const rate = rateOf(coarse.summary, fine.summary, variable);
        note(
          `\`${scenario}\`, ${variable}: error (rate)`,
          `${figure(errorOf(fine.summary, variable))} (${rate.toFixed(2)})`,
        );
        criteria.push(atLeast(`${title}, ${scenario}: rate of ${variable}`, rate, LEAST_RATES[degree - 1]));
      }
    }
    const sedov = await run({ scenario: "sedov", set: { axisymmetric: true }, degree, frames: [1] });
    const noh = await run({ scenario: trialPath("noh"), degree, frames: [0.6] });
    const radii = Object.values(RAYS).map((angle) => shockRadius(sedov.frame(1), angle));
    const densities = Object.values(RAYS).map((angle) => plateau(noh.frame(0.6), angle));
    const rate = await measuredRate({ degree, nodes: 72 });
    note("Sedov, shock radius (1)", radii.map((radius) => radius.toFixed(3)).join(", "));
    note("Noh, plateau (64)", densities.map((rho) => rho.toFixed(1)).join(", "));
    note(`Pinch, growth rate (${growth.toFixed(4)})`, rate.toFixed(4));
    const worst = (values: number[], exact: number): number =>
      Math.max(...values.map((value) => Math.abs(value / exact - 1)));
    criteria.push(
      atMost(`${title}, Sedov: error of the radius`, worst(radii, 1), 0.02, percent),
      conserves(`${title}, Sedov`, sedov.summary),
      atMost(`${title}, Noh: error of the plateau`, worst(densities, 64), 0.1, percent),
      atMost(`${title}, pinch: error of the growth rate`, worst([rate], growth), 0.03, percent),
    );
    pictures[0].push(fieldPicture(sedov.frame(1), { field: "rho", title, window: { x: [0, 1.2], y: [0, 1.2] } }));
    pictures[1].push(fieldPicture(noh.frame(0.6), { field: "rho", title, window: { x: [0, 0.3], y: [0, 0.3] } }));
  }
  return {
    criteria,
    parts: [
      degreeTable(rows),
      await panelFigure("geometry", "The density of Sedov's and Noh's spheres:", 3, pictures.flat()),
    ],
  };
}
