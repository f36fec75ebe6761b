// A boundary lets through only the flux of what it holds. A held value is overwritten anyway, but the mass matrix would
// spread the flux that it lacks to the nodes inside.
import type { Field, GradientForm, Simulation } from "../../../toolkit.ts";
import { type Held, heldFaces } from "../../boundary/condition.ts";
import type { Arrangement } from "./arrangement.ts";

/** A face through which some of a law's flux passes. */
export interface HeldFace {
  readonly nodes: readonly number[];
  add(load: Field, quantities: Field): void;
}

/** The normal's part along a component of the state, if that belongs to the vector which starts at `vector`. */
function alongNormal(normal: readonly number[], component: number, vector: number): number {
  return component >= vector && component < vector + normal.length ? normal[component - vector] : 0;
}

/** Keeps the held part of a flux through a face with this normal, for the components `targets` of the state. */
function keepHeld(
  through: Float64Array,
  whole: Float64Array,
  targets: readonly number[],
  normal: readonly number[],
  held: Required<Held>,
): void {
  const { components, normalParts } = held;
  for (let k = 0; k < targets.length; k++) whole[k] = through[k], through[k] = 0;
  for (const vector of normalParts) {
    let part = 0;
    for (let k = 0; k < targets.length; k++) part += alongNormal(normal, targets[k], vector) * whole[k];
    for (let k = 0; k < targets.length; k++) through[k] += alongNormal(normal, targets[k], vector) * part;
  }
  for (let k = 0; k < targets.length; k++) if (components.includes(targets[k])) through[k] = whole[k];
}

/** For a law that changes vectors and the energy: prepares to make the energy's flux the work that theirs do. */
function workSetter(
  { used, changed }: Arrangement,
): ((through: Float64Array, w: Float64Array, at: number) => void) | undefined {
  const energy = changed.find(({ name }) => name === "E"), vectors = changed.filter(({ length }) => length > 1);
  if (!energy || vectors.length === 0) return;
  const starts = vectors.map(({ slot }) => used.find((placed) => placed.slot === slot)!.first);
  return (through, w, at) => {
    let work = 0;
    vectors.forEach(({ first, length }, n) => {
      for (let k = 0; k < length; k++) work += w[at + starts[n] + k] * through[first + k];
    });
    through[energy.first] = work;
  };
}

/** Ask after `setup`. */
export function facesOf(sim: Simulation, form: GradientForm, arrangement: Arrangement): HeldFace[] {
  const { targets } = arrangement, whole = new Float64Array(targets.length), setWork = workSetter(arrangement);
  return heldFaces(sim).flatMap(({ face, held: { components = [], normalParts: all = [] } }) => {
    const normalParts = all.filter((vector) => targets.includes(vector)), held = { components, normalParts };
    if (normalParts.length === 0 && !components.some((c) => targets.includes(c))) return [];
    const add = form.faceAdder(face, (through, w, at, normal) => {
      keepHeld(through, whole, targets, normal, held);
      // A wall that the flow slides along does no work.
      if (normalParts.length === 0) setWork?.(through, w, at);
    });
    return { nodes: face.nodes, add };
  });
}
