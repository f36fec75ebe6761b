// Where the names of a gradient law lie in the fields that the kernels work on.
import { InputError, type Simulation, type Slot } from "../../../toolkit.ts";
import { neededVariable } from "../requirements.ts";
import type { GradientLaw } from "./law.ts";

/** A scalar, or a vector with so many components, from `first` on. */
export interface Placed {
  readonly name: string;
  readonly first: number;
  readonly length: number;
}

/** One of the equations' variables. In r-z a vector has three components here, whatever the state has. */
export interface PlacedVariable extends Placed {
  readonly slot: Slot;
}

export interface Arrangement {
  /** In the field of quantities, one after another. */
  readonly used: readonly PlacedVariable[];
  readonly derived: readonly Placed[];
  readonly varying: readonly Placed[];
  readonly width: number;
  /** In the flux and the load. */
  readonly changed: readonly PlacedVariable[];
  /** For each component of those, its place in the state, or -1. */
  readonly targets: readonly number[];
}

const endOf = (list: readonly Placed[]): number => list.reduce((sum, { length }) => sum + length, 0);

function placeVariables({ space }: Simulation, slots: readonly Slot[], by: "name" | "primitive"): PlacedVariable[] {
  return [...new Set(slots)].reduce<PlacedVariable[]>((placed, slot) => {
    const length = space.isAxisymmetric && slot.components > 1 ? 3 : slot.components;
    return [...placed, { slot, name: slot[by], first: endOf(placed), length }];
  }, []);
}

function slotsOf(sim: Simulation, names: readonly string[], by: "name" | "primitive", member: string): Slot[] {
  return names.map((name) => {
    const slot = neededVariable(sim, name);
    if (slot[by] === name) return slot;
    const kind = by === "name" ? "conserved" : "primitive";
    throw new InputError(`"${member}" takes ${kind} variables: give "${slot[by]}" in place of "${name}".`);
  });
}

/** `varying` names the coefficients that are found at the nodes. */
export function arrange(sim: Simulation, law: GradientLaw, varying: readonly string[]): Arrangement {
  const { uses = [], derived = {}, coefficients = {}, changes } = law;
  const present = changes.filter((name) => name !== "E" || changes.length === 1 || sim.layout.find(name));
  const changed = placeVariables(sim, slotsOf(sim, present, "name", "changes"), "name");
  if (changed.length === 0) throw new InputError('"changes" is empty. Name a conserved variable, such as "E".');
  // The work that a held boundary does needs the vectors that are changed.
  const vectors = changed.map(({ slot }) => slot).filter(({ components }) => components > 1);
  const used = placeVariables(sim, [...slotsOf(sim, uses, "primitive", "uses"), ...vectors], "primitive");
  const names = [...used.map(({ name }) => name), ...Object.keys(derived), ...Object.keys(coefficients)];
  const twice = names.find((name, k) => names.indexOf(name) !== k);
  if (twice) throw new InputError(`two of its quantities are called "${twice}". Rename one.`);
  const scalars = [...Object.keys(derived), ...varying].map((name, k) => ({ name, first: endOf(used) + k, length: 1 }));
  if (scalars.length + used.length === varying.length) {
    throw new InputError('its flux has no gradient to depend on. Give it "uses" or "derived".');
  }
  return {
    used,
    derived: scalars.slice(0, scalars.length - varying.length),
    varying: scalars.slice(scalars.length - varying.length),
    width: endOf(used) + scalars.length,
    changed,
    targets: changed.flatMap(({ slot: { offset, components }, length }) =>
      Array.from({ length }, (_, c) => c < components ? offset + c : -1)
    ),
  };
}
