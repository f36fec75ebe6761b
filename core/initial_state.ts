import type { Field } from "../numerics/linalg/field.ts";
import { describePlace, InputError, messageAndOrigin } from "../numerics/support/errors.ts";
import type { Simulation } from "./plugin.ts";

/** Writes the scenario's initial primitive variables at a place to `w`, or those of its equilibrium. */
export function initialValuesAt(
  sim: Simulation,
  place: Float64Array,
  w: Float64Array,
  of: "initial" | "equilibrium" = "initial",
): void {
  const point = { x: place[0], y: place.length > 1 ? place[1] : 0, z: place.length > 2 ? place[2] : 0 };
  try {
    sim.layout.read(sim.scenario[of]!(point), w, of === "initial" ? "The initial state" : "The equilibrium", place);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`The scenario's ${of} function threw at ${describePlace(place)}: ${messageAndOrigin(error)}`);
  }
}

/** Sets a field to the conserved variables of one of those at the nodes of a space. Every rank must call it. */
export function interpolateGiven(sim: Simulation, field: Field, of: "initial" | "equilibrium", on = sim.space): void {
  const { owned, dimension, coordinates } = on, { layout } = sim;
  const w = new Float64Array(layout.width), place = new Float64Array(dimension);
  for (let node = 0; node < owned; node++) {
    for (let axis = 0; axis < dimension; axis++) place[axis] = coordinates[node * dimension + axis];
    initialValuesAt(sim, place, w, of);
    layout.toConserved(w, field.data, node * field.stride);
  }
  field.exchange();
}
