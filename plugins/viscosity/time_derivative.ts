import { type Field, type Hooks, multiplySum, type Simulation } from "../../toolkit.ts";

/** A backward difference in time, and the hooks that carry its history through a checkpoint. */
export interface TimeDerivative extends Required<Pick<Hooks, "save" | "restore">> {
  /**
   * Sets `rate` to the derivative of `now`, whose value a step ago was `before`. Call it once in every step.
   * Without a history, as in the first step, it is what balances the divergence of `flux`, and the result is false.
   */
  measure(rate: Field, now: Field, before: Field, flux: readonly Field[]): boolean;
}

const START_TOLERANCE = 1e-6;

/**
 * The backward difference of order 2, for steps dt and dt' and with b = dt / (dt + dt'):
 *   (1 + b) (now - before) / dt - b (before - older) / dt'.
 * `name` tells its history from others in a checkpoint.
 */
export function timeDerivative(sim: Simulation, name: string, width: number): TimeDerivative {
  const { operators } = sim, older = sim.savedField(`${name} two steps ago`, width);
  let olderDt = 0, isCold = true;
  return {
    measure(rate, now, before, flux) {
      const { dt } = sim, hasHistory = !isCold;
      if (hasHistory) {
        const bend = olderDt > 0 ? dt / (dt + olderDt) : 0, back = olderDt > 0 ? bend / olderDt : 0;
        rate.combine([(1 + bend) / dt, now], [-(1 + bend) / dt - back, before], [back, older]);
      } else {
        multiplySum(older, operators.derivative, flux, -1);
        operators.massSolver.solve(rate, older, START_TOLERANCE);
      }
      older.copy(before);
      olderDt = hasHistory ? dt : 0;
      isCold = false;
      return hasHistory;
    },
    save: () => ({ olderDt }),
    restore(saved) {
      ({ olderDt } = saved as { olderDt: number });
      isCold = sim.step === 0;
    },
  };
}
