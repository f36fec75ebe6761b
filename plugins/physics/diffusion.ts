import {
  type Field,
  GradientForm,
  type GradientTerm,
  type Hooks,
  type Point,
  reduceNumber,
  type Simulation,
  type Slot,
} from "../../toolkit.ts";
import { type Held, heldFaces } from "../boundary/condition.ts";
import { neededVariable } from "./requirements.ts";

/** A term div(c T) in the rates of some variables, where the flux T depends on some quantities w and their gradient. */
export interface DiffusionLaw extends Pick<GradientTerm, "width" | "flux"> {
  /** The conserved variables that it changes. T has their components, one after another. */
  readonly changes: readonly string[];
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

/** The matrix that keeps the held part of a flux through a face, for the components `targets` of the state. */
function heldPart(targets: readonly number[], normal: readonly number[], held: Held): number[] {
  const { components = [], normalParts = [] } = held;
  const alongNormal = (vector: number, c: number): number => normal[c - vector] ?? 0;
  return targets.flatMap((row) =>
    targets.map((column) =>
      components.includes(row)
        ? Number(row === column)
        : normalParts.reduce((sum, vector) => sum + alongNormal(vector, row) * alongNormal(vector, column), 0)
    )
  );
}

/** A held value is overwritten anyway, but the mass matrix would spread the flux that it lacks to the nodes inside. */
function faceAdders(
  sim: Simulation,
  form: GradientForm,
  targets: readonly number[],
  { atBoundary }: DiffusionLaw,
): ((load: Field, field: Field) => void)[] {
  const count = targets.length, whole = new Float64Array(count);
  return heldFaces(sim).flatMap(({ face, held }) => {
    const kept = heldPart(targets, face.normal, held);
    if (kept.every((entry) => entry === 0)) return [];
    const slides = held.normalParts?.some((vector) => targets.includes(vector));
    return form.faceAdder(face, (through, w, at) => {
      for (let k = 0; k < count; k++) whole[k] = through[k];
      for (let row = 0; row < count; row++) {
        through[row] = 0;
        for (let k = 0; k < count; k++) through[row] += kept[row * count + k] * whole[k];
      }
      if (!slides) atBoundary?.(through, w, at);
    });
  });
}

const componentsOf = ({ offset, components }: Slot): number[] =>
  Array.from({ length: components }, (_, c) => offset + c);

/** The hooks of a diffusion: its Galerkin form, its flux through the boundary, and its limit on the step. */
export function diffusion(sim: Simulation, law: DiffusionLaw): Hooks {
  const { state: { data: u, stride }, space: { owned } } = sim;
  const { width, flux, quantities, diffusivity, coefficient = () => 1 } = law;
  const targets = law.changes.flatMap((name) => componentsOf(neededVariable(sim, name)));
  const form = new GradientForm(sim.operators, { width, targets, coefficient, flux }, sim.state);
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
