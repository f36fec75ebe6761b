import { componentName } from "../numerics/fem/snapshot.ts";
import { firstPlace } from "./measure.ts";
import type { Stages } from "./stages.ts";

/**
 * Says where a value first stops being finite while `attempt` runs. By the end of a step the solves have spread it
 * over the mesh, so only a second look finds its source. Every rank must call it.
 */
export function traceNonFinite(stages: Stages, attempt: () => void): string | undefined {
  const { sim } = stages, { slots } = sim.layout;
  const names = slots.flatMap((slot) => Array.from({ length: slot.components }, (_, c) => componentName(slot, c)));
  let found: string | undefined;
  stages.watcher = (field, plugin) => {
    if (found) return;
    const { data, stride } = field, prefix = field === sim.state ? "" : "the rate of ";
    found = firstPlace(sim, (node) => {
      const c = names.findIndex((_, c) => !Number.isFinite(data[node * stride + c]));
      return c < 0 ? undefined : `${prefix}${names[c]} = ${data[node * stride + c]}`;
    });
    if (found && plugin) found += `, from plugin "${plugin.name}"`;
  };
  try {
    attempt();
  } finally {
    stages.watcher = undefined;
  }
  return found;
}
