import { type Field, type Formula, formula, reduceNumber, type Simulation } from "../../toolkit.ts";
import type { Flow } from "../equations/flow.ts";

/** The second ring counts in full once the flow crosses this many node spacings more than one in a step. */
const FULLY_BEYOND = 0.5;
/** The most heights of a cell that it may cross: on an interval, and elsewhere, where edges are longer than heights. */
const MOST_CROSSED = [2, 2.3];

// A scalar law carries its values at the wave speed.
const REACH = `
  crossed = dt * Phi * (hasVelocity ? sqrt(dot(u, u)) : lambda)
  share = max(0, min(1, (crossed - 1) * (1 / FULLY_BEYOND)))
  farthest max= crossed`;

/**
 * The nodes from which a node's gas can come in a step: its neighbours, and theirs where the flow is fast. With the
 * neighbours alone, a long step would clip every smooth profile in a supersonic wind.
 */
export class Surroundings {
  readonly #sim: Simulation;
  readonly #measure: Formula;
  readonly #blend: Formula;
  readonly #lowest: Field;

  /** It will set the first `width` components of `lowest`. */
  constructor(sim: Simulation, flow: Flow, lowest: Field, width: number) {
    const { operators, waveSpeed: lambda } = sim, share = sim.field(1);
    this.#sim = sim;
    this.#lowest = lowest;
    this.#measure = formula(operators, REACH, {
      ...{ FULLY_BEYOND, lambda, share, Phi: operators.subMesh.steepness, u: flow.velocity },
      hasVelocity: flow.quantities.density !== undefined,
    });
    this.#blend = formula(operators, "lowest = near + share * (far - near)", {
      lowest: lowest.components(0, width),
      share,
    });
  }

  /** The longest step in which this rank's gas stays within two rings. */
  longestStep(): number {
    const { space: { dimension }, cfl } = this.#sim, most = MOST_CROSSED[dimension > 1 ? 1 : 0];
    return cfl <= most ? Infinity : most / Math.max(0, this.#measure({ dt: 1 }).farthest);
  }

  /** Gives each owned node the least that is `offered` round it, for a step of the present size. Every rank must call it. */
  findLeast(offered: Field): void {
    const sim = this.#sim, { pattern } = sim.operators.subMesh;
    const isFast = reduceNumber(sim.comm, this.#measure({ dt: sim.dt }).farthest, "max") > 1;
    if (!isFast) return pattern.overPatches("min", this.#lowest, offered);
    using near = sim.borrow(offered.width), far = sim.borrow(offered.width);
    pattern.overPatches("min", near, offered);
    near.exchange();
    pattern.overPatches("min", far, near);
    this.#blend({ near, far });
  }
}
