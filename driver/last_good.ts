import type { Simulation } from "../core/plugin.ts";
import { takeSnapshot } from "../numerics/fem/take_snapshot.ts";
import { reduceNumber } from "../numerics/parallel/collectives.ts";
import type { Communicator } from "../numerics/parallel/communicator.ts";
import { messageOf } from "../numerics/support/errors.ts";
import { join } from "../numerics/support/paths.ts";
import { writeVtu } from "../plugins/output/vtk_writers.ts";
import { LAST_GOOD_STEM } from "./file_names.ts";
import type { Job } from "./job.ts";

/** The last state that every rank has completed, as a writer sees it. An error can leave some a step ahead of others. */
function commonState(sim: Simulation, comm: Communicator): Simulation {
  const time = reduceNumber(comm, sim.time, "min"), { space, layout, viscosity } = sim;
  const subject = { space, layout, viscosity, comm, time, state: sim.time > time ? sim.previous : sim.state };
  return { ...sim, comm, snapshot: () => takeSnapshot(subject) };
}

/**
 * Writes the last good state, and returns the line that tells the user. Every rank must call it. `rescue` stands in for
 * the run's own communicator after an error has broken that.
 */
export function writeLastGood(
  { options: { out }, recordsReport }: Job,
  sim: Simulation,
  rescue?: Communicator,
): string {
  // The folder of a run that only records for someone else's report is temporary.
  if (out === undefined || recordsReport) return "";
  try {
    const file = writeVtu(rescue ? commonState(sim, rescue) : sim, LAST_GOOD_STEM);
    return `\nThe last good state is in ${join(sim.directory, file)}.`;
  } catch (error) {
    return `\nThe last good state could not be written: ${messageOf(error)}`;
  }
}
