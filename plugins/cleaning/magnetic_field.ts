import { magneticField } from "./divergence.ts";
import { InputError } from "../../numerics/support/errors.ts";
import type { Slot } from "../../core/layout.ts";
import type { Simulation } from "../../core/simulation.ts";

/** The variable B. Equations without one cannot be cleaned. */
export function fieldToClean(sim: Simulation): Slot {
  const field = magneticField(sim);
  if (field) return field;
  throw new InputError("these equations have no magnetic field B to clean. Use --cleaning none.");
}
