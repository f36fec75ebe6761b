import {
  describePlace,
  initialValuesAt,
  InputError,
  messageOf,
  type PointInTime,
  type Rule,
  type Simulation,
  type Slot,
  type Values,
} from "../../toolkit.ts";

/** Primitive variables by name, or a function that gives them for a place and a time. */
export type BoundaryValues = object | ((point: PointInTime) => object);

/** The rule for the option `values`. */
export const valuesRule: Rule = {
  expected: "an object of primitive variables, such as { p: 1 }, or a function of { x, y, z, t } that returns one",
  accepts: (value) =>
    typeof value === "function" || typeof value === "object" && value !== null && !Array.isArray(value),
};

/** A node's coordinates. */
export function placeOf({ space: { coordinates, dimension } }: Simulation, node: number): Float64Array {
  return coordinates.subarray(node * dimension, (node + 1) * dimension);
}

function read(
  sim: Simulation,
  node: number,
  give: () => unknown,
  w: Float64Array,
  source: string,
): void {
  let values;
  try {
    values = give();
  } catch (error) {
    throw new InputError(`${source} at ${describePlace(placeOf(sim, node))} threw: ${messageOf(error)}`);
  }
  sim.layout.read(values as Values, w, source, placeOf(sim, node), true);
}

/** The primitive variables at a node at the start. They come from the scenario, so a resumed run finds the same. */
export function initialValues(sim: Simulation, node: number): Float64Array {
  const w = new Float64Array(sim.layout.width);
  initialValuesAt(sim, placeOf(sim, node), w);
  return w;
}

/**
 * For a time, the primitive variables at each of `nodes`: `values` laid over `defaults`. They are checked at once for
 * the start, and after that whenever they are evaluated.
 */
export function valueTable(
  sim: Simulation,
  nodes: readonly number[],
  defaults: readonly Float64Array[],
  values: BoundaryValues = {},
): (time: number) => readonly Float64Array[] {
  const table = defaults.map((w) => w.slice()), varies = typeof values === "function";
  let tableTime = NaN;
  function evaluate(t: number): readonly Float64Array[] {
    if (t === tableTime) return table;
    const source = varies ? `The boundary state for t = ${Number(t.toPrecision(6))}` : "The boundary state";
    nodes.forEach((node, k) => {
      table[k].set(defaults[k]);
      read(sim, node, () => varies ? values({ ...sim.point(node), t }) : values, table[k], source);
    });
    tableTime = t;
    return table;
  }
  evaluate(0);
  return varies ? evaluate : () => table;
}

/** Makes a function that sets a node's primitive variables to those of `given` that are not NaN, and keeps the rest. */
export function primitiveWriter({ layout, state }: Simulation): (node: number, given: Float64Array) => void {
  const w = new Float64Array(layout.width);
  return (node, given) => {
    layout.toPrimitive(state.data, node * state.stride, w);
    for (let c = 0; c < w.length; c++) if (!Number.isNaN(given[c])) w[c] = given[c];
    layout.toConserved(w, state.data, node * state.stride);
  };
}

/** The conserved components that move when the chosen primitive ones do, found at a state with nothing special about it. */
export function movedComponents({ layout }: Simulation, chosen: readonly boolean[]): number[] {
  const [before, after] = [1, 1.5].map((factor) => {
    const u = new Float64Array(layout.width);
    layout.toConserved(Float64Array.from(chosen, (isChosen, c) => (1 + c / 7) * (isChosen ? factor : 1)), u, 0);
    return u;
  });
  return [...chosen.keys()].filter((c) => before[c] !== after[c]);
}

/** The natural size of each of the system's conserved components near the state `u`, in the user's units. */
export function naturalSizes({ system, layout }: Simulation, u: Float64Array, place: Float64Array): number[] {
  const speed = system.waveSpeed(u, 0, place), scales = system.scales?.(u, speed);
  const flux = [0, 1, 2].map(() => new Float64Array(u.length));
  if (!scales) system.flux(u, 0, flux[0], flux[1], flux[2], place);
  return layout.slots.filter(({ added }) => !added).flatMap(({ offset, components }, k) => {
    const length = (values: Float64Array): number => Math.hypot(...values.subarray(offset, offset + components));
    // A momentum at rest has no size of its own, but its flux has.
    return new Array(components).fill(scales?.[k] ?? Math.max(length(u), speed > 0 ? length(flux[0]) / speed : 0));
  });
}

/** A node's three coordinates, as a system's functions take them. */
export function systemPlace(sim: Simulation, node: number): Float64Array {
  const { x, y, z } = sim.point(node);
  return Float64Array.of(x, y, z);
}

/** The system's momentum: the vector called m or u, or else its only vector besides B. */
export function findMomentum({ layout, space, system }: Simulation): Slot | undefined {
  const vectors = layout.slots.filter(({ name, components }) => name !== "B" && components > 1);
  const slot = layout.find("m") ?? layout.find("u") ?? (vectors.length === 1 ? vectors[0] : undefined);
  // The unknown of a scalar law may be called u too.
  return slot && slot.components >= space.dimension && system.variables.length > 1 ? slot : undefined;
}
