import { InputError, type Simulation, type Slot } from "../../toolkit.ts";
import { magneticField } from "./divergence.ts";

/** The variable B. Equations without one cannot be cleaned. */
export function fieldToClean(sim: Simulation): Slot {
  const field = magneticField(sim);
  if (field) return field;
  throw new InputError("these equations have no magnetic field B to clean. Use --cleaning none.");
}
