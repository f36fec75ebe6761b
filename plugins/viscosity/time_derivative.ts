import type { Field } from "../../numerics/linalg/field.ts";
import { multiplySum } from "../../numerics/linalg/matrix.ts";
import type { Hooks } from "../../core/plugin.ts";
import type { Simulation } from "../../core/simulation.ts";

/** A backward difference in time, and the hooks that carry its history through a checkpoint. */
export interface TimeDerivative extends Required<Pick<Hooks, "save" | "restore">> {
  /**
   * Sets `rate` to the derivative of `now`, whose value a step ago was `before`. Call it once in every step.
   * In the first step, which has no history, it is what balances the divergence of `flux`.
   */
  measure(rate: Field, now: Field, before: Field, flux: readonly Field[]): void;
}

const START_TOLERANCE = 1e-6;

/** The variable-step backward difference of order 2. `name` tells its history from others in a checkpoint. */
export function timeDerivative(sim: Simulation, name: string, width: number): TimeDerivative {
  const { operators } = sim, older = sim.savedField(`${name} two steps ago`, width);
  let olderDt = 0;
  return {
    measure(rate, now, before, flux) {
      const { dt, step } = sim;
      if (step === 0) {
        multiplySum(older, operators.derivative, flux, -1);
        operators.massSolver.solve(rate, older, START_TOLERANCE);
      } else {
        const bend = step === 1 ? 0 : dt / (dt + olderDt), back = step === 1 ? 0 : bend / olderDt;
        rate.combine([(1 + bend) / dt, now], [-(1 + bend) / dt - back, before], [back, older]);
      }
      older.copy(before);
      olderDt = dt;
    },
    save: () => ({ olderDt }),
    restore: (saved) => ({ olderDt } = saved as { olderDt: number }),
  };
}
