// The methods for a term that is split off. A `reach` is a time, times the term's fastest rate.
import { defaultCfl, type Simulation, stabilityAmong } from "../../../toolkit.ts";
import type { LoneStages } from "./lone_stages.ts";

export interface Method {
  /** The longest reach of half a step. */
  readonly longestReach: number;
  /** How many cells a change can cross in that reach. */
  ringsFor(reach: number): number;
  /** Every rank must call it. */
  advance(stages: LoneStages, from: number, span: number, reach: number): void;
}

/** Room for what the approximate inverse of the mass matrix adds to the fastest rate. */
const MARGIN = 1.05;
const MOST_STAGES = 63;

/** With s stages RKL2 reaches (s^2 + s - 2) / 2. An odd number damps the fastest decay better. */
const stagesFor = (reach: number): number => Math.max(3, Math.ceil((Math.sqrt(9 + 8 * MARGIN * reach) - 1) / 2)) | 1;
const b = (j: number): number => j < 3 ? 1 / 3 : (j * j + j - 2) / (2 * j * (j + 1));

/**
 * For a decay: the Runge-Kutta-Legendre method of order 2 (Meyer, Balsara and Aslam, J. Comput. Phys. 257, 594). With Z_j
 * the change up to stage j, k_j the rate there, b_j = (j^2 + j - 2) / (2 j (j + 1)) but at least 1/3, and w = 4 / (s^2 + s - 2):
 *   Z_1 = w tau k_0 / 3,   Z_j = mu_j (Z_{j-1} + w tau (k_{j-1} - (1 - b_{j-1}) k_0)) + nu_j Z_{j-2},
 *   mu_j = (2 j - 1) b_j / (j b_{j-1}),   nu_j = -(j - 1) b_j / (j b_{j-2}).
 */
export const RKL2: Method = {
  longestReach: (MOST_STAGES ** 2 + MOST_STAGES - 2) / (2 * MARGIN),
  ringsFor: stagesFor,
  advance(stages, from, span, reach) {
    using first = stages.borrow(), rate = stages.borrow(), one = stages.borrow(), other = stages.borrow();
    const s = stagesFor(reach), w = 4 / (s * s + s - 2);
    let [latest, before] = [one, other];
    stages.begin(from);
    stages.findRate(first);
    before.clear();
    latest.combine([w * span / 3, first]);
    stages.moveBy(latest, from + w * span / 3);
    for (let j = 2; j <= s; j++) {
      const mu = (2 * j - 1) * b(j) / (j * b(j - 1)), nu = -(j - 1) * b(j) / (j * b(j - 2)), gain = mu * w * span;
      stages.findRate(rate);
      before.combine([mu, latest], [nu, before], [gain, rate], [-gain * (1 - b(j - 1)), first]);
      [latest, before] = [before, latest];
      stages.moveBy(latest, from + span * (j * j + j - 2) * w / 4);
    }
  },
};

/** The classical method's reach along the imaginary axis. */
export const CLASSICAL_REACH = 2.83;

/** The step that the waves allow that method, or the run's integrator if that reaches less far. */
export function classicalStep({ plugins, space: { dimension, degree }, crossingRate }: Simulation): number {
  const { decay, waves } = stabilityAmong(plugins);
  return defaultCfl(dimension, degree, { decay, waves: Math.min(waves, CLASSICAL_REACH) }) / crossingRate;
}

/** With more sub-steps in half a step, the waves that the mesh resolves would turn too far between the flow's pushes. */
const MOST_SUB_STEPS = 8;

const subStepsFor = (reach: number): number => Math.max(1, Math.ceil(MARGIN * reach / CLASSICAL_REACH - 1e-9));

/** For a dispersion: sub-steps of the classical Runge-Kutta method. */
export const SUB_STEPS: Method = {
  longestReach: MOST_SUB_STEPS * CLASSICAL_REACH / MARGIN,
  ringsFor: subStepsFor,
  advance(stages, from, span, reach) {
    using done = stages.borrow(), sum = stages.borrow(), stage = stages.borrow(), rate = stages.borrow();
    const count = subStepsFor(reach), h = span / count;
    stages.begin(from);
    done.clear();
    for (let n = 0; n < count; n++) {
      sum.copy(done);
      for (const [weight, next] of [[1 / 6, 1 / 2], [1 / 3, 1 / 2], [1 / 3, 1]]) {
        stages.findRate(rate);
        sum.combine([1, sum], [weight * h, rate]);
        stage.combine([1, done], [next * h, rate]);
        stages.moveBy(stage, from + (n + next) * h);
      }
      stages.findRate(rate);
      done.combine([1, sum], [h / 6, rate]);
      stages.moveBy(done, from + (n + 1) * h);
    }
  },
};
