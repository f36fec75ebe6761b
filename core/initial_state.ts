import { describePlace, InputError, messageAndOrigin } from "../numerics/support/errors.ts";
import type { Simulation } from "./plugin.ts";

/** Writes the scenario's initial primitive variables at a place to `w`. */
export function initialValuesAt({ layout, scenario }: Simulation, place: Float64Array, w: Float64Array): void {
  const point = { x: place[0], y: place.length > 1 ? place[1] : 0, z: place.length > 2 ? place[2] : 0 };
  try {
    layout.read(scenario.initial(point), w, "The initial state", place);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `The scenario's initial function threw at ${describePlace(place)}: ${messageAndOrigin(error)}`,
    );
  }
}

/** Interpolates the scenario's initial condition. */
export function setInitialState(sim: Simulation): void {
  const { space: { owned, dimension, coordinates }, layout, state } = sim;
  const w = new Float64Array(layout.width), place = new Float64Array(dimension);
  for (let node = 0; node < owned; node++) {
    for (let axis = 0; axis < dimension; axis++) place[axis] = coordinates[node * dimension + axis];
    initialValuesAt(sim, place, w);
    layout.toConserved(w, state.data, node * state.stride);
  }
  state.exchange();
  for (const { call } of sim.hooksOf("afterInitial")) {
    call();
    state.exchange();
  }
}
