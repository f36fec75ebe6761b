// What passes from one simulation of a run to the next, through a checkpoint or a change of mesh.
import type { RankSimulation } from "../core/simulation.ts";

/** Where a run is, and what each plugin's `save` returned. */
export interface Handover {
  readonly time: number;
  readonly step: number;
  readonly dt: number;
  /** That of the equilibrium, if there is one. */
  readonly surplus?: readonly number[];
  readonly plugins: Readonly<Record<string, unknown>>;
}

/** Every rank must call it. */
export function handoverOf({ time, step, dt, hooks, equilibrium }: RankSimulation): Handover {
  const plugins = Object.fromEntries(hooks.on("save").map(({ key, call }) => [key, call()]));
  return { time, step, dt, surplus: equilibrium?.surplus, plugins };
}

/**
 * Takes over once the saved fields are filled, all but those called `empty`. A plugin that lacks one is not restored,
 * and so starts without a history, as in the first step. Without the step before, no field's history holds.
 */
export function takeOver(
  sim: RankSimulation,
  { time, step, dt, surplus = [], plugins }: Handover,
  empty: readonly string[],
  isNewMesh = false,
): void {
  const lacksPrevious = empty.includes("previous");
  const cold = [...sim.savedFields].filter(([name]) => lacksPrevious || empty.includes(name)).map(([, { owner }]) =>
    owner
  );
  if (lacksPrevious) sim.previous.copy(sim.state);
  Object.assign(sim, { time, step, dt });
  if (sim.equilibrium) sim.equilibrium.surplus = surplus;
  for (const { key, call } of sim.hooks.on("restore")) {
    if (key in plugins && !cold.includes(key)) call(plugins[key], isNewMesh);
  }
}
