// @ts-types="@types/ndarray"
import type { NdArray } from "ndarray";
import { RunError } from "../numerics/support/errors.ts";
import type { Snapshot } from "../numerics/fem/snapshot.ts";
import type { Summary } from "../core/summary.ts";
import { ndarray } from "../numerics/support/ndarray.ts";
import { createJob } from "./job.ts";
import { launch } from "./launch.ts";
import type { RunOptions, ScenarioChoice } from "./options.ts";

/** The solution at the end of a run. A node on a periodic seam is a point on each side. */
export interface Solution {
  /** The coordinates, of shape [points, dimension]. */
  readonly points: NdArray<Float64Array>;
  /** The linear sub-cells, of shape [cells, dimension + 1]. */
  readonly cells: NdArray<Int32Array>;
  /** The primitive variables and the viscosity: a scalar has shape [points], a vector [points, components]. */
  readonly fields: Readonly<Record<string, NdArray<Float64Array>>>;
}

/** What {@linkcode run} returns. */
export interface RunResult extends Solution {
  /** What `summary.json` holds. */
  readonly summary: Summary;
}

/** A snapshot's arrays, with their shapes. */
export function solutionOf({ mesh: { dimension, points, cells }, fields }: Snapshot): Solution {
  const count = points.length / dimension;
  return {
    points: ndarray(points, [count, dimension]),
    cells: ndarray(cells, [cells.length / (dimension + 1), dimension + 1]),
    fields: Object.fromEntries(
      fields.map((
        { name, components, values },
      ) => [name, ndarray(values, components > 1 ? [count, components] : [count])]),
    ),
  };
}

/** Runs a scenario. Bad input throws an `InputError`, and a failed run a `RunError`. Warnings go to the console. */
export async function run(scenario: ScenarioChoice, options: RunOptions = {}): Promise<RunResult> {
  const observer = { signal: options.signal, warning: (message: string) => console.warn(`Warning: ${message}`) };
  const { summary, snapshot } = await launch(createJob(scenario, options), observer, true);
  if (summary.status === "failed") throw new RunError(summary.reason);
  return { summary, ...solutionOf(snapshot!) };
}
