import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Plugin } from "../core/plugin.ts";
import type { Snapshot } from "../numerics/fem/snapshot.ts";
import { takeSnapshot } from "../numerics/fem/take_snapshot.ts";

/** The field of a frame that holds the first-order viscosity of the last step. */
export const BOUND_FIELD = "first-order viscosity";

function framePath(folder: string, time: number): string {
  return join(folder, `t=${time}.frame`);
}

/** The snapshot that the writer kept at one of its times. */
export function readFrame(folder: string, time: number): Snapshot {
  return deserialize(Deno.readFileSync(framePath(folder, time)));
}

/** Keeps whole snapshots, so that a figure can be drawn again without the run. Threads import it by its path. */
export default function frameWriter({ times }: { times: number[] }): Plugin {
  return {
    name: "frames",
    role: "output",
    schedule: { times },
    setup(sim) {
      // The simulation's own bound has moved on to the next step by the time of the output.
      const bound = sim.field(1);
      function output(): void {
        bound.exchange();
        const snapshot = sim.snapshot(), withBound = takeSnapshot({ ...sim, viscosity: bound });
        if (!snapshot || !withBound) return;
        const fields = [...snapshot.fields, { ...withBound.fields.at(-1)!, name: BOUND_FIELD }];
        Deno.writeFileSync(framePath(sim.directory, sim.time), serialize({ ...snapshot, fields }));
      }
      return { beforeStep: () => bound.copy(sim.firstOrderViscosity), output };
    },
  };
}
