import { defineScenario, run as runHere } from "alfven";
import { figure } from "../../cli/text.ts";
import { fieldPicture } from "../../view/figures/field_picture.ts";
import { type Findings, trialPath } from "../case.ts";
import { atLeast, atMost, conserves, type Criterion, errorOf, percent } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import { degreeTable } from "../markdown.ts";
import type { Runner } from "../runs.ts";
import { climbingWave, DIPOLE, TALL } from "../trials/atmospheres.ts";
import { frequencyError } from "../trials/hall_waves.ts";
import { crossFieldShare } from "../trials/heat.ts";
import { tubeError, TUBES } from "../trials/isothermal_tubes.ts";
import { coolingError, DIFFUSIONS, relativeGap, stirred } from "../trials/stiff_terms.ts";

/** The mean temperature of `ring-diffusion`, which turns a relative error into a mean one. */
const RING_MEAN = 10.0314;

/** Equilibria, conduction along the field, stiff terms, Hall waves, Hartmann's flow and isothermal shock tubes. */
export async function plasmas(run: Runner): Promise<Findings> {
  const criteria: Criterion[] = [], rows: Record<string, string[]> = {}, pictures: Promise<Uint8Array>[] = [];
  for (const degree of [1, 2, 3]) {
    const options = { degree, threads: 1 }, title = `P${degree}`;
    /** A figure with no `limit` is only shown. */
    const note = (row: string, value: number, limit?: number, format: (value: number) => string = figure): void => {
      (rows[row] ??= []).push(format(value));
      if (limit !== undefined) criteria.push(atMost(`${title}, ${row}`, value, limit, format));
    };
    const atBest = (limit: number): number | undefined => degree === 3 ? limit : undefined;

    const speeds = [await runHere(defineScenario(TALL), options), await runHere(defineScenario(DIPOLE), options)];
    note(
      "Atmosphere and dipole, largest speed",
      Math.max(...speeds.map(({ fields }) => fields.u.data.reduce((most, u) => Math.max(most, Math.abs(u)), 0))),
      1e-11,
    );
    note(
      "Climbing sound wave, largest error",
      (await runHere(climbingWave(2), options)).summary.errors!.u.Linf,
      0.02,
      percent,
    );
    note(
      "Blast in the atmosphere, drift of mass",
      (await run({ scenario: trialPath("atmospheres"), degree })).summary.drift.mass,
      1e-11,
    );

    const ring = await run({ scenario: "ring-diffusion", degree, frames: [200] });
    note("Ring, mean error", RING_MEAN * errorOf(ring.summary, "p"), atBest(0.015));
    criteria.push(
      atLeast(`${title}, ring, lowest T`, ring.summary.min.p, 10 - 1e-9),
      conserves(`${title}, ring`, ring.summary),
    );
    pictures.push(fieldPicture(ring.frame(200), { field: "p", title, range: [10, 10.2] }));
    note("Sovinec, across over along", await crossFieldShare({ ...options, nodes: 48 }), atBest(1e-5));

    const pairs = [];
    for (const diffusion of Object.values(DIFFUSIONS)) {
      pairs.push([await stirred(1, diffusion("auto"), options), await stirred(1, diffusion("explicit"), options)]);
    }
    note(
      "Super time steps, largest difference from explicit ones",
      Math.max(...pairs.map(([a, b]) => relativeGap(a, b))),
      0.01,
      percent,
    );
    note("Stiff cooling, error", await coolingError(options), 0.01, percent);

    note("Whistler, error of the frequency", await frequencyError(options), atBest(0.005), percent);
    note(
      "Ion-cyclotron wave, the same",
      await frequencyError({ ...options, set: { ionCyclotron: true } }),
      atBest(0.005),
      percent,
    );
    note(
      "Hartmann, largest error of u",
      (await run({ scenario: "hartmann", degree })).summary.errors!.u.Linf,
      atBest(0.01),
      percent,
    );
    for (const name of Object.keys(TUBES)) {
      const errorFor = (gamma: number): Promise<number> => tubeError(name, gamma, { degree, nodes: 240 });
      const own = await errorFor(1), adiabatic = await errorFor(1.4);
      (rows[`Isothermal ${name} (gamma 1.4)`] ??= []).push(`${figure(own)} (${figure(adiabatic)})`);
      // The collision is a known limit, which the page states. It must not get worse.
      criteria.push(
        name.startsWith("collision")
          ? atMost(`${title}, ${name}: isothermal error`, own, 0.04)
          : atMost(`${title}, ${name}: isothermal error over adiabatic`, own / adiabatic, 1.5),
      );
    }
  }
  return {
    criteria,
    parts: [degreeTable(rows), await panelFigure("ring", "The ring's temperature at the end:", 3, pictures)],
  };
}
