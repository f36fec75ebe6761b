/** Stages closer in time than this share of a step are too close to extrapolate from. */
const SAME_TIME = 0.2;
/** After a much shorter step, the line would magnify its errors without this limit on how far it reaches. */
const LONGEST_REACH = 3;

/** A stage, and its factor in a sum. Stage -1 is the last of the step before, and so on. */
export type StageTerm = readonly [factor: number, stage: number];

/**
 * Guesses each stage's slope from the line in time through two earlier ones, k1 at t1 and k0 at t0:
 *   k(t) = k1 + (k1 - k0) (t - t1) / (t1 - t0).
 * Its error is of second order in the step.
 */
export class SlopeGuess {
  /** The time of each stage, as a share of its step: in this step, and in the one before. */
  readonly #times: readonly number[];
  readonly #timesBefore: readonly number[];
  /** For each stage, the stage of k0. That of k1 is the one just before. */
  readonly #partners: readonly number[];

  constructor(times: readonly number[], timesBefore = times) {
    this.#times = times;
    this.#timesBefore = timesBefore;
    this.#partners = times.map((_, stage) => this.#findPartner(stage));
  }

  /** Whether it uses the slope of a stage of the step before, which is counted from -1 for the last. */
  uses(earlier: number): boolean {
    return earlier === -1 || this.#partners.includes(earlier);
  }

  /** The guess for a stage of a step of size `dt`. */
  termsFor(stage: number, dt: number, previousDt: number): StageTerm[] {
    const latest = stage - 1, partner = this.#partners[stage];
    const [t, t1, t0] = [stage, latest, partner].map((s) => this.#timeOf(s) * (s < 0 ? previousDt : dt));
    const reach = Math.max(-LONGEST_REACH, Math.min(LONGEST_REACH, (t - t1) / (t1 - t0) || 0));
    return Math.abs(reach) < 1e-9 ? [[1, latest]] : [[1 + reach, latest], [-reach, partner]];
  }

  /** The latest stage that is well apart in time from the one before `stage`, or else the oldest that is still kept. */
  #findPartner(stage: number): number {
    const oldest = Math.max(stage - this.#times.length, -this.#timesBefore.length);
    for (let partner = stage - 2; partner > oldest; partner--) {
      if (Math.abs(this.#timeOf(partner) - this.#timeOf(stage - 1)) >= SAME_TIME) return partner;
    }
    return oldest;
  }

  #timeOf(stage: number): number {
    return stage < 0 ? this.#timesBefore.at(stage)! - 1 : this.#times[stage];
  }
}
