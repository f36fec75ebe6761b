// The built-in conditions share one set of hooks, so that the order in which they act is fixed here.
import { labelled } from "../../core/dispatcher.ts";
import {
  type BoundaryChoice,
  type BoundaryFace,
  boundaryFaces,
  chosenGroups,
  claimedFaces,
} from "../../numerics/fem/boundary.ts";
import type { Rule } from "../../numerics/support/options.ts";
import type { Hooks, Plugin } from "../../core/plugin.ts";
import type { Simulation } from "../../core/simulation.ts";
import { BoundaryLayer, type Slide } from "./layer.ts";
import { LeakWatch } from "./leak_watch.ts";

/** The conditions in the order in which they act. Where they meet, a later one has the last word on what it sets. */
const KINDS = ["outflow", "slip-wall", "conducting-wall", "dirichlet", "fixed-field"] as const;
export type Kind = typeof KINDS[number];
export const MAGNETIC: readonly Kind[] = ["conducting-wall", "fixed-field"];

/** What every boundary condition takes. */
export interface BoundaryOptions {
  /** The boundaries, by name or Gmsh number, or "all". */
  on: BoundaryChoice;
}

/** The rule for the option `on`. */
export const boundaryRule: Rule = {
  expected: 'the name or number of a boundary, a list of them, or "all"',
  accepts(value) {
    const items = [value].flat();
    return items.length > 0 && items.every((item) => typeof item === "string" || Number.isInteger(item));
  },
};

/** One condition on one rank. */
export interface Condition {
  /** Makes the owned nodes satisfy it. */
  impose(time: number): void;
  /** Adapts it to the state at the start of a step. */
  update?(): void;
  /** The owned nodes at which it may set any variable. */
  readonly fixed?: readonly number[];
  /** What it sets at the nodes where it leaves some of the state free. */
  readonly slides?: readonly Slide[];
}

interface Entry {
  readonly plugin: Plugin;
  readonly kind: Kind;
  readonly boundary: string;
  readonly condition: Condition;
}

// Keyed by `setup`, which a copy of the plugin keeps.
const declared = new WeakMap<object, { kind: Kind; on: BoundaryChoice }>();
const prepared = new WeakMap<Simulation, Entry[]>();

function declarations(sim: Simulation, kinds: readonly Kind[]): { kind: Kind; on: BoundaryChoice }[] {
  return sim.plugins.flatMap(({ setup }) => declared.get(setup!) ?? []).filter(({ kind }) => kinds.includes(kind));
}

/** The faces of all the run's conditions of these kinds. */
export function facesOf(sim: Simulation, kinds: readonly Kind[]): BoundaryFace[] {
  return boundaryFaces(sim.operators, declarations(sim, kinds).flatMap(({ on }) => on));
}

/** The owned nodes of some faces, each once. */
export function ownedNodes({ space }: Simulation, faces: readonly BoundaryFace[]): number[] {
  return [...new Set(faces.flatMap(({ nodes }) => nodes))].filter((node) => node < space.owned);
}

function sharedHooks(sim: Simulation, entries: Entry[]): Hooks {
  entries.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || (a.boundary < b.boundary ? 1 : -1));
  const slides = entries.flatMap(({ condition }) => condition.slides ?? []);
  const layer = new BoundaryLayer(sim, new Set(entries.flatMap(({ condition }) => condition.fixed ?? [])), slides);
  const watch = entries.some(({ kind }) => kind.endsWith("wall")) ? new LeakWatch(sim, slides) : undefined;
  let resumed = false, leaked = false;

  function each(hook: string, act: (condition: Condition) => void): void {
    for (const { plugin, condition } of entries) {
      try {
        act(condition);
      } catch (error) {
        throw labelled(error, plugin, hook);
      }
    }
  }
  const update = (hook: string): void => each(hook, (condition) => condition.update?.());
  const impose = (hook: string, time: number): void => each(hook, (condition) => condition.impose(time));
  function imposeBetweenSteps(hook: string): void {
    impose(hook, sim.time);
    sim.state.exchange();
    sim.stateChanged();
  }

  return {
    start() {
      if (!resumed) {
        update("start");
        imposeBetweenSteps("start");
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
    restore(saved) {
      ({ leaked } = saved as { leaked: boolean });
      resumed = true;
    },
  };
}

/** The plugin of a built-in condition. `prepare` gets its faces and the first of its boundaries' names. */
export function conditionPlugin(
  kind: Kind,
  options: BoundaryOptions,
  prepare: (sim: Simulation, faces: BoundaryFace[], boundary: string) => Condition,
): Plugin {
  const { on } = options, isMagnetic = MAGNETIC.includes(kind);
  function setup(sim: Simulation): Hooks | void {
    if (isMagnetic) {
      claimedFaces(
        sim.space,
        declarations(sim, MAGNETIC).map(({ kind, on }) => ({ name: kind, covers: on })),
        "magnetic",
      );
    }
    const [boundary = ""] = chosenGroups(sim.space, on).map(({ name }) => name).sort();
    const entries = prepared.get(sim) ?? [];
    prepared.set(sim, entries);
    entries.push({ plugin, kind, boundary, condition: prepare(sim, boundaryFaces(sim.operators, on), boundary) });
    if (entries.length === declarations(sim, KINDS).length) return sharedHooks(sim, entries);
  }
  const plugin: Plugin = { name: kind, role: "boundary", options, covers: isMagnetic ? undefined : on, setup };
  declared.set(setup, { kind, on });
  return plugin;
}
