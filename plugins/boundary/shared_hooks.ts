// All conditions of a run share one set of hooks, so that the order in which they act is fixed here.
import { type Hooks, pluginError, type Simulation } from "../../toolkit.ts";
import type { ConditionType, Entry } from "./condition.ts";
import { firstImposer } from "./first_imposing.ts";
import { BoundaryLayer } from "./layer.ts";
import { LeakWatch } from "./leak_watch.ts";
import { fitToWalls } from "./steady_walls.ts";
import { chargeNeutraliser } from "./wall_charges.ts";

/** Where conditions meet, one of a higher rank acts later, and has the last word on what it sets. */
function rankOf({ kind, magnetic }: ConditionType): number {
  return 2 * ["open", "wall", "values"].indexOf(kind) + Number(magnetic);
}

const diffusing = new WeakSet<Simulation>();

/**
 * Imposes the conditions on a stage of a diffusion that is split off, ghosts too. Open sides rest, as they are about waves,
 * and so do the limiter's bounds, which are for the step. Every rank must call it.
 */
export function imposeOnDiffusion(sim: Simulation, time: number): void {
  const { bounds } = sim;
  sim.bounds = undefined;
  diffusing.add(sim);
  for (const { plugin, call } of sim.hooksOf("afterStage")) {
    if (plugin.role !== "boundary") continue;
    call(time);
    sim.state.exchange();
  }
  diffusing.delete(sim);
  sim.bounds = bounds;
}

/** Imposes the conditions after each stage and step, as a projection. Every rank must call it. */
export function sharedHooks(sim: Simulation, unordered: readonly Entry[]): Hooks {
  const entries = unordered.toSorted((a, b) => rankOf(a) - rankOf(b) || (a.boundary < b.boundary ? 1 : -1));
  const slides = entries.flatMap(({ condition }) => condition.slides ?? []);
  const layer = new BoundaryLayer(sim, new Set(entries.flatMap(({ condition }) => condition.fixed ?? [])), slides);
  const watch = entries.some(({ kind }) => kind === "wall") ? new LeakWatch(sim, slides) : undefined;
  const addLoad = chargeNeutraliser(sim, entries.flatMap(({ condition }) => condition.footpoints ?? []));
  let resumed = false, leaked = false;

  function each(hook: string, act: (entry: Entry) => void): void {
    for (const entry of entries) {
      try {
        act(entry);
      } catch (error) {
        throw pluginError(error, entry.plugin, hook);
      }
    }
  }
  const update = (hook: string): void => each(hook, ({ condition }) => condition.update?.());
  const impose = (hook: string, time: number): void =>
    each(hook, ({ kind, condition }) => kind === "open" && diffusing.has(sim) || condition.impose(time));
  function imposeBetweenSteps(hook: string, act = ({ condition }: Entry): void => condition.impose(sim.time)): void {
    each(hook, act);
    sim.state.exchange();
    sim.stateChanged();
  }

  return {
    ...addLoad && { addLoad },
    start() {
      if (sim.equilibrium) fitToWalls(sim, sim.equilibrium.state, entries);
      if (!resumed) {
        update("start");
        imposeBetweenSteps("start", firstImposer(sim));
        sim.measureWaves();
      }
      watch?.remember();
    },
    beforeStep() {
      update("beforeStep");
      // The limiter acts last, and may have turned the flow into a wall.
      if (leaked || watch?.changed()) imposeBetweenSteps("beforeStep");
      leaked = false;
    },
    afterStage: (time) => layer.project(() => impose("afterStage", time)),
    afterStep(time) {
      layer.project(() => impose("afterStep", time));
      watch?.remember();
    },
    save: () => ({ leaked: leaked || watch?.changed() === true }),
    restore(saved, isNewMesh) {
      // A change of mesh may have turned the flow into a wall too.
      leaked = isNewMesh === true || (saved as { leaked: boolean }).leaked;
      resumed = true;
    },
  };
}
