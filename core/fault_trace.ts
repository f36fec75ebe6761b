import type { Listener } from "./dispatcher.ts";
import { firstPlace } from "./first_place.ts";
import type { Field } from "../numerics/linalg/field.ts";
import type { Simulation } from "./simulation.ts";
import { componentName } from "../numerics/fem/snapshot.ts";

/** Is shown the state or a stage's load each time that it has changed, and the hook that changed it, if one did. */
export type Watcher = (field: Field, hook?: Listener<"addLoad" | "correctStep" | "afterStage" | "afterStep">) => void;

/**
 * Says where a value first stops being finite while `attempt` runs. By the end of a step the solves have spread it
 * over the mesh, so only a second look finds its source. Every rank must call it.
 */
export function traceNonFinite(sim: Simulation, attempt: () => void): string | undefined {
  const names = sim.layout.slots.flatMap((slot) =>
    Array.from({ length: slot.components }, (_, c) => componentName(slot, c))
  );
  let found: string | undefined;
  sim.watcher = (field, hook) => {
    if (found) return;
    const { data, stride } = field, prefix = field === sim.state ? "" : "the rate of ";
    found = firstPlace(sim, (node) => {
      const c = names.findIndex((_, c) => !Number.isFinite(data[node * stride + c]));
      return c < 0 ? undefined : `${prefix}${names[c]} = ${data[node * stride + c]}`;
    });
    if (found && hook) found += `, from plugin "${hook.plugin.name}"`;
  };
  try {
    attempt();
  } finally {
    sim.watcher = undefined;
  }
  return found;
}
