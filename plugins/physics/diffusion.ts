import {
  type Field,
  GradientForm,
  type GradientTerm,
  type Hooks,
  InputError,
  type Point,
  reduceNumber,
  type Simulation,
  type Slot,
  type Vectors,
} from "../../toolkit.ts";
import { type Held, heldFaces } from "../boundary/condition.ts";
import { neededVariable } from "./requirements.ts";

/** A term div(c T) in the rates of some variables, where the flux T depends on some quantities w and their gradient. */
export interface DiffusionLaw extends Pick<GradientTerm, "width" | "flux"> {
  /** The conserved variables that it changes. T has their components, one after another. */
  readonly changes: readonly string[];
  /**
   * Where the vectors in w start. A law that changes a vector needs it in r-z. Every vector in w and in T then has three
   * components, whatever the state has, and `dz` and `fz` are along phi.
   */
  readonly vectors?: readonly number[];
  /** Sets the `width` components of `w` from `sim.state`, at all nodes, ghosts too. */
  quantities(w: Field): void;
  /** The factor c, which may depend on the place. The default is 1. */
  coefficient?(point: Point): number;
  /** For the step's limit: a bound on the diffusivity over c, at the state `u[at]`. It is told whether c is uniform. */
  diffusivity(u: Float64Array, at: number, isUniform: boolean): number;
  /**
   * A boundary lets through only the flux of what it holds. Unless it is a wall that the flow slides along, this may
   * add to that flux, `through`, such as the work that it does.
   */
  atBoundary?(through: Float64Array, w: Float64Array, at: number): void;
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

/** A held value is overwritten anyway, but the mass matrix would spread the flux that it lacks to the nodes inside. */
function faceAdders(
  sim: Simulation,
  form: GradientForm,
  targets: readonly number[],
  { atBoundary }: DiffusionLaw,
): ((load: Field, field: Field) => void)[] {
  const whole = new Float64Array(targets.length);
  return heldFaces(sim).flatMap(({ face, held: { components = [], normalParts: all = [] } }) => {
    const normalParts = all.filter((vector) => targets.includes(vector)), held = { components, normalParts };
    if (normalParts.length === 0 && !components.some((c) => targets.includes(c))) return [];
    return form.faceAdder(face, (through, w, at, normal) => {
      keepHeld(through, whole, targets, normal, held);
      if (normalParts.length === 0) atBoundary?.(through, w, at);
    });
  });
}

/** For each component of a variable in T, its place in the state, or -1. */
function targetsOf({ space }: Simulation, { offset, components }: Slot): number[] {
  const length = space.isAxisymmetric && components > 1 ? 3 : components;
  return Array.from({ length }, (_, c) => c < components ? offset + c : -1);
}

function vectorsOf(slots: readonly Slot[], targets: readonly number[], { vectors }: DiffusionLaw): Vectors {
  const changed = slots.filter(({ components }) => components > 1);
  if (changed.length > 0 && !vectors) {
    throw new InputError(
      `it diffuses the vector ${changed[0].name}, which in r-z has hoop terms. Give its law "vectors".`,
    );
  }
  return { ofField: vectors ?? [], ofFlux: changed.map(({ offset }) => targets.indexOf(offset)) };
}

/** The hooks of a diffusion: its Galerkin form, its flux through the boundary, and its limit on the step. */
export function diffusion(sim: Simulation, law: DiffusionLaw): Hooks {
  const { state: { data: u, stride }, space: { owned } } = sim;
  const { width, flux, quantities, diffusivity, coefficient = () => 1 } = law;
  const slots = law.changes.map((name) => neededVariable(sim, name)),
    targets = slots.flatMap((slot) => targetsOf(sim, slot));
  const vectors = sim.space.isAxisymmetric ? vectorsOf(slots, targets, law) : undefined;
  const form = new GradientForm(sim.operators, { width, targets, vectors, coefficient, flux }, sim.state);
  let faces: ReturnType<typeof faceAdders> = [];
  return {
    start: () => void (faces = faceAdders(sim, form, targets, law)),
    decayRate(): number {
      const { stiffness, isUniform } = form;
      let fastest = 0;
      for (let i = 0; i < owned; i++) fastest = Math.max(fastest, stiffness[i] * diffusivity(u, i * stride, isUniform));
      return reduceNumber(sim.comm, fastest, "max");
    },
    addLoad(load): void {
      using field = sim.borrow(width);
      quantities(field);
      form.add(load, field);
      for (const addFace of faces) addFace(load, field);
    },
  };
}
