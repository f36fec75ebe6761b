// What a boundary condition is, and how the conditions of a run find one another.
import {
  type BoundaryChoice,
  type BoundaryFace,
  boundaryFaces,
  type Plugin,
  type Rule,
  rules,
  type Simulation,
} from "../../toolkit.ts";

/** What every boundary condition takes. */
export interface BoundaryOptions {
  /** The boundaries, by name or Gmsh number, or "all". */
  on: BoundaryChoice;
  /** Says that the initial state is meant to break the condition, as when a jet is switched on. That then gives no warning. */
  suddenStart?: boolean;
}

const boundaryRule: Rule = {
  expected: 'the name or number of a boundary, a list of them, or "all"',
  accepts(value) {
    const items = [value].flat();
    return items.length > 0 && items.every((item) => typeof item === "string" || Number.isInteger(item));
  },
};

/** The rules for {@linkcode BoundaryOptions}. */
export const boundaryRules: Readonly<Record<keyof BoundaryOptions, Rule>> = {
  on: boundaryRule,
  suddenStart: rules.boolean,
};

/** How other conditions and plugins treat a condition. */
export interface ConditionType {
  /**
   * An "open" side lets the flow out, a "wall" lets nothing through, and "values" sets what it likes. Where they meet,
   * they act in this order. A wall keeps the magnetic flux through it, unless it holds B or a magnetic condition does.
   */
  readonly kind: "open" | "wall" | "values";
  /** Set for a condition on B alone, which shares its boundary with one on the flow. */
  readonly magnetic: boolean;
  /** Set for a magnetic wall that keeps the initial B.n. Any other is taken to make it zero. */
  readonly keepsFlux?: boolean;
}

/** A vector at a node that is held along some orthonormal directions, and free along the others. */
export interface Slide {
  /** The node. */
  readonly node: number;
  /** The vector's first component in the state. */
  readonly offset: number;
  /** For a single component, [[1]]. */
  readonly directions: readonly (readonly number[])[];
}

/** What a condition holds on a face, by its place in a node's state. Diffusion lets the flux of that through. */
export interface Held {
  /** Whole components. */
  readonly components?: readonly number[];
  /** The first component of each vector whose normal part is held. */
  readonly normalParts?: readonly number[];
}

/** One condition on one rank. */
export interface Condition {
  /** Makes the owned nodes of `sim.state` satisfy it. */
  impose(time: number): void;
  /** Adapts it to the state at the start of a step. */
  update?(): void;
  /** The owned nodes at which it may set any variable. */
  readonly fixed?: readonly number[];
  /** What it sets at the nodes where it leaves some of the state free. */
  readonly slides?: readonly Slide[];
  /** The owned nodes at which it holds a field that threads the boundary, while the gas slides along. */
  readonly footpoints?: readonly number[];
  /** What it holds on one of its faces. By default nothing. */
  holds?(face: BoundaryFace): Held;
}

/** A condition that has been set up. `boundary` is the first of its boundaries' names. */
export interface Entry extends ConditionType {
  readonly plugin: Plugin;
  readonly boundary: string;
  readonly suddenStart?: boolean;
  readonly faces: readonly BoundaryFace[];
  readonly condition: Condition;
}

type Declaration = ConditionType & BoundaryOptions & { name: string };

// Keyed by `setup`, which a copy of the plugin keeps.
const declared = new WeakMap<object, Declaration>();
const prepared = new WeakMap<Simulation, Entry[]>();

/** Makes a plugin known as a condition, before any plugin is set up. */
export function declare({ setup }: Plugin, declaration: Declaration): void {
  declared.set(setup!, declaration);
}

/** The run's conditions. */
export function declarations(sim: Simulation): Declaration[] {
  return sim.plugins.flatMap(({ setup }) => declared.get(setup!) ?? []);
}

/** Those that have been set up so far. */
export function entriesOf(sim: Simulation): Entry[] {
  if (!prepared.has(sim)) prepared.set(sim, []);
  return prepared.get(sim)!;
}

/** The faces of those of the run's conditions that pass a test. */
export function conditionFaces(sim: Simulation, test: (type: ConditionType) => boolean): BoundaryFace[] {
  return boundaryFaces(sim.operators, declarations(sim).filter(test).flatMap(({ on }) => on));
}

export const isConductor = ({ kind, magnetic }: ConditionType): boolean => kind === "wall" && magnetic;
export const isFlowWall = ({ kind, magnetic }: ConditionType): boolean => kind === "wall" && !magnetic;

/** A number that tells a face from the others. */
export const faceKey = ({ cell, opposite }: BoundaryFace): number => 4 * cell + opposite;

/** Each face that has a condition, with all that is held on it. Ask after `setup`. */
export function heldFaces(sim: Simulation): { face: BoundaryFace; held: Held }[] {
  const all = entriesOf(sim).flatMap(({ faces, condition }) =>
    faces.map((face) => ({ face, ...condition.holds?.(face) }))
  );
  return [...Map.groupBy(all, ({ face }) => faceKey(face)).values()].map((parts) => ({
    face: parts[0].face,
    held: {
      components: parts.flatMap(({ components = [] }) => components),
      normalParts: [...new Set(parts.flatMap(({ normalParts = [] }) => normalParts))],
    },
  }));
}

/** The owned nodes of some faces, each once. */
export function ownedNodes({ space }: Simulation, faces: readonly BoundaryFace[]): number[] {
  return [...new Set(faces.flatMap(({ nodes }) => nodes))].filter((node) => node < space.owned);
}
