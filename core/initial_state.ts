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
