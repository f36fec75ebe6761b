import { type Field, type Hooks, multiplySum, type Simulation, stabilityAmong, type Term } from "../../toolkit.ts";

/** A backward difference in time, and the hooks that carry its history through a checkpoint. */
export interface TimeDerivative extends Required<Pick<Hooks, "save" | "restore">> {
  /**
   * Sets `rate` to the derivative of `now`, whose value a step ago was `before`. Call it once in every step.
   * Without a history, as in the first step, it is what balances the divergence of `flux` and any `hoop` terms, and the result is false.
   */
  measure(rate: Field, now: Field, before: Field, flux: readonly Field[], hoop?: Field): boolean;
  /** Before that: leaves out a `change` that has been made since the last step's stages, by adding it to all earlier values. */
  leaveOut(change: Field, before: Field): void;
}

const START_TOLERANCE = 1e-6;

/** An integrator that is stable this far along the imaginary axis takes steps whose error would pass for a residual. */
const LONG_STEPS = 4;

/** The derivative at time 0 of the polynomial through values at 0 and some `ages` before: the weight of each value. */
function backwardWeights(ages: readonly number[]): number[] {
  const earlier = ages.map((age) => ages.reduce((w, other) => other === age ? w : w * other / (other - age), -1 / age));
  return [ages.reduce((sum, age) => sum + 1 / age, 0), ...earlier];
}

/**
 * The backward difference for unequal steps: of order 2, or of order 3 if the integrator takes long steps.
 * `name` tells its history from others in a checkpoint.
 */
export function timeDerivative(sim: Simulation, name: string, width: number): TimeDerivative {
  const { operators } = sim, { waves } = stabilityAmong(sim.plugins);
  const names = [`${name} two steps ago`, ...waves > LONG_STEPS ? [`${name} three steps ago`] : []];
  const fields = names.map((name) => sim.savedField(name, width, "conserve"));
  /** The sizes of the steps before the last, or zero. The two fields take turns, and may be `swapped`. */
  let memory = { olderDt: 0, oldestDt: 0, swapped: false }, isCold = true;
  return {
    measure(rate, now, before, flux, hoop) {
      const { dt } = sim, { olderDt, oldestDt, swapped } = memory, hasHistory = !isCold;
      const history = swapped ? fields.toReversed() : fields, expired = history.at(-1)!;
      if (hasHistory) {
        const ages = [dt, dt + olderDt, dt + olderDt + oldestDt].slice(0, olderDt > 0 ? oldestDt > 0 ? 3 : 2 : 1);
        const values = [now, before, ...history];
        rate.combine(...backwardWeights(ages.slice(0, 1 + fields.length)).map((w, k): Term => [w, values[k]]));
      } else {
        multiplySum(expired, operators.derivative, flux, -1);
        if (hoop) operators.hoop!.multiply(expired, hoop, -1, expired);
        operators.massSolver.solve(rate, expired, START_TOLERANCE);
      }
      expired.copy(before);
      memory = { olderDt: hasHistory ? dt : 0, oldestDt: hasHistory ? olderDt : 0, swapped: !swapped };
      isCold = false;
      return hasHistory;
    },
    leaveOut(change, before) {
      for (const field of [before, ...fields]) field.combine([1, field], [1, change]);
    },
    save: () => memory,
    restore(saved) {
      memory = { oldestDt: 0, swapped: false, ...saved as { olderDt: number } };
      isCold = sim.step === 0;
    },
  };
}
