import { unknownName } from "../../numerics/support/errors.ts";
import { simplexGeometry } from "../../numerics/mesh/simplex.ts";
import { componentName, type Snapshot, type SnapshotField, type SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import { finiteExtent } from "./geometry.ts";

/** A variation below this fraction of the values is round-off, and no picture should magnify it. */
export const ROUND_OFF = 1e-12;

const SCHLIEREN_CONTRAST = 5;

interface DerivedField {
  readonly name: string;
  readonly input: string;
  compute(input: SnapshotField, mesh: SnapshotMesh): Float64Array;
}

const derivedFields: readonly DerivedField[] = [
  { name: "speed", input: "u", compute: (u) => squaredLength(u).map(Math.sqrt) },
  { name: "magnetic-pressure", input: "B", compute: (B) => squaredLength(B).map((square) => square / 2) },
  { name: "schlieren", input: "rho", compute: schlieren },
];

/** The names that `scalarField` accepts: every component, then the derived fields whose inputs are there. */
export function scalarNames({ fields }: { fields: readonly { name: string; components: number }[] }): string[] {
  const components = fields.flatMap((field) =>
    Array.from({ length: field.components }, (_, k) => componentName(field, k))
  );
  const derived = derivedFields.filter(({ input }) => fields.some(({ name }) => name === input));
  return [...new Set([...components, ...derived.map(({ name }) => name)])];
}

/** A new array with one component or derived field at each point. */
export function scalarField(snapshot: Snapshot, name: string): Float64Array {
  const recipe = scalarRecipes(snapshot).get(name);
  if (!recipe) throw unknownName("field", name, scalarNames(snapshot));
  return recipe();
}

function scalarRecipes({ fields, mesh }: Snapshot): Map<string, () => Float64Array> {
  const recipes = new Map<string, () => Float64Array>();
  for (const field of fields) {
    for (let k = 0; k < field.components; k++) recipes.set(componentName(field, k), () => component(field, k));
  }
  for (const { name, input, compute } of derivedFields) {
    const field = fields.find((candidate) => candidate.name === input);
    // A system's own variable keeps its name.
    if (field && !recipes.has(name)) recipes.set(name, () => compute(field, mesh));
  }
  return recipes;
}

function component({ values, components }: SnapshotField, k: number): Float64Array {
  const result = new Float64Array(values.length / components);
  for (let point = 0; point < result.length; point++) result[point] = values[point * components + k];
  return result;
}

function squaredLength({ values, components }: SnapshotField): Float64Array {
  const result = new Float64Array(values.length / components);
  for (let point = 0; point < result.length; point++) {
    for (let k = 0; k < components; k++) result[point] += values[point * components + k] ** 2;
  }
  return result;
}

function schlieren({ values }: SnapshotField, mesh: SnapshotMesh): Float64Array {
  const [low, high] = finiteExtent(values);
  if (high - low <= ROUND_OFF * Math.abs(high)) return values.map((value) => Number.isFinite(value) ? 1 : NaN);
  const slopes = gradientLength(values, mesh);
  const steepest = finiteExtent(slopes)[1];
  return slopes.map((slope) => slope === 0 ? 1 : Math.exp(-SCHLIEREN_CONTRAST * slope / steepest));
}

/** At each point, the length of the volume-weighted mean of the gradients in the cells around it. */
function gradientLength(values: Float64Array, mesh: SnapshotMesh): Float64Array {
  const { dimension, points, cells } = mesh;
  const sums = new Float64Array(values.length * dimension), volumes = new Float64Array(values.length);
  const gradients = new Float64Array(dimension * dimension);
  for (let first = 0; first < cells.length; first += dimension + 1) {
    const volume = Math.abs(simplexGeometry(dimension, points, cells, first, gradients, 0));
    if (volume === 0) continue;
    for (let axis = 0; axis < dimension; axis++) {
      let slope = 0;
      for (let k = 0; k < dimension; k++) {
        slope += (values[cells[first + k + 1]] - values[cells[first]]) * gradients[k * dimension + axis];
      }
      for (let k = 0; k <= dimension; k++) sums[cells[first + k] * dimension + axis] += volume * slope;
    }
    for (let k = 0; k <= dimension; k++) volumes[cells[first + k]] += volume;
  }
  const squares = squaredLength({ name: "gradient", components: dimension, values: sums });
  return squares.map((square, point) => Math.sqrt(square) / volumes[point]);
}
