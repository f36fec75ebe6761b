import { type Field, type Formula, formula, reduceNumber, type Simulation } from "../../toolkit.ts";
import type { Flow } from "../equations/flow.ts";

/** The second ring counts in full once the flow crosses this many node spacings more than one in a step. */
const FULLY_BEYOND = 0.5;
/** The most heights of a cell that it may cross: on an interval, and elsewhere, where edges are longer than heights. */
const MOST_CROSSED = [2, 2.3];

// A scalar law carries its values at the wave speed.
const RATES = `
  rate = Phi * (hasVelocity ? sqrt(dot(u, u)) : lambda)
  fastest max= rate`;

const BLEND = `
  share = max(0, min(1, (dt * rate - 1) * (1 / FULLY_BEYOND)))
  lowest = near + share * (far - near)`;

/**
 * The nodes from which a node's gas can come in a step: its neighbours, and theirs where the flow is fast. With the
 * neighbours alone, a long step would clip every smooth profile in a supersonic wind.
 */
export class Surroundings {
  readonly #sim: Simulation;
  readonly #measure: Formula;
  readonly #blend: Formula;
  readonly #lowest: Field;
  /** The most heights of a cell that this rank's gas crosses in unit time. */
  #fastest = 0;

  /** It will set the first `width` components of `lowest`. */
  constructor(sim: Simulation, flow: Flow, lowest: Field, width: number) {
    const { operators, waveSpeed: lambda } = sim, rate = sim.field(1);
    this.#sim = sim;
    this.#lowest = lowest;
    this.#measure = formula(operators, RATES, {
      ...{ lambda, rate, Phi: operators.subMesh.steepness, u: flow.velocity },
      hasVelocity: flow.quantities.density !== undefined,
    });
    this.#blend = formula(operators, BLEND, { FULLY_BEYOND, rate, lowest: lowest.components(0, width) });
  }

  /** Measures the flow at the start of a step. */
  beginStep(): void {
    this.#fastest = Math.max(0, this.#measure().fastest);
  }

  /** The longest step in which this rank's gas stays within two rings. */
  longestStep(): number {
    const { space: { dimension }, cfl } = this.#sim, most = MOST_CROSSED[dimension > 1 ? 1 : 0];
    return cfl <= most ? Infinity : most / this.#fastest;
  }

  /** Gives each owned node the least that is `offered` round it, for a step of the present size. Every rank must call it. */
  findLeast(offered: Field): void {
    const sim = this.#sim, { pattern } = sim.operators.subMesh;
    const isFast = reduceNumber(sim.comm, sim.dt * this.#fastest, "max") > 1;
    if (!isFast) return pattern.overPatches("min", this.#lowest, offered);
    using near = sim.borrow(offered.width), far = sim.borrow(offered.width);
    pattern.overPatches("min", near, offered);
    near.exchange();
    pattern.overPatches("min", far, near);
    this.#blend({ near, far, dt: sim.dt });
  }
}
