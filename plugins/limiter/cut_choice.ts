import type { EdgeCutter, EdgeRegion, Simulation } from "../../toolkit.ts";
import { flowOf } from "../equations/flow.ts";
import type { LocalBounds } from "./bounds.ts";

/** A node's first cuts are aimed. The next ones take the same share from all its edges, and the last takes all. */
const AIMED_CUTS = 3;
const EVEN_CUTS = 2;
/** An aimed cut makes up this many times what is lacking, since its neighbours' cuts will take some away again. */
const OVERSHOOT = 1.1;
/**
 * Cuts are not aimed where the densities nearby differ by this factor. The edges there carry far more than the thin gas
 * holds. Cut unevenly, they can balance in mass but not in momentum, and the noise that this leaves heats the gas.
 */
const CONTRAST = 10;

/** Chooses how each node that is out of bounds cuts its edges. The anchors are in `sim.state`. */
export class CutChoice {
  readonly #sim: Simulation;
  readonly #bounds: LocalBounds;
  readonly #region: EdgeRegion;
  readonly #cutter: EdgeCutter;
  /** The greatest density near each node, and the negative of the least. Left out where no gas can shear. */
  readonly #densities?: Float64Array;
  readonly #timesCut: Uint8Array;

  constructor(sim: Simulation, bounds: LocalBounds, region: EdgeRegion, cutter: EdgeCutter) {
    this.#sim = sim;
    this.#bounds = bounds;
    this.#region = region;
    this.#cutter = cutter;
    if (sim.space.dimension > 1 && bounds.quantities.density !== undefined) {
      this.#densities = flowOf(sim).densities.data;
    }
    this.#timesCut = new Uint8Array(sim.space.total);
  }

  /** Starts on a new region. */
  begin(): void {
    const { members, size } = this.#region.inside;
    for (let n = 0; n < size; n++) this.#timesCut[members[n]] = 0;
  }

  /** Whether a node has been cut down to its anchor. */
  isSpent(node: number): boolean {
    return this.#timesCut[node] > AIMED_CUTS + EVEN_CUTS;
  }

  #isAtContrast(node: number): boolean {
    const densities = this.#densities;
    return densities !== undefined && densities[2 * node] > -CONTRAST * densities[2 * node + 1];
  }

  /** Chooses for the cutter's nodes, whose states are in `u`. */
  choose(u: Float64Array): void {
    const { nodes: { members, size }, shares: { data: shares }, aims: { data: aims } } = this.#cutter;
    const { data: anchors, stride } = this.#sim.state, { weights, graph } = this.#region, bounds = this.#bounds;
    for (let n = 0; n < size; n++) {
      const node = members[n],
        at = node * stride,
        isAimed = this.#timesCut[node]++ < AIMED_CUTS && !graph.isLight[node] && !this.#isAtContrast(node);
      shares[node] = isAimed ? OVERSHOOT * weights[node] * bounds.shortfall(node, u, at, aims, at) : 0;
    }
    this.#cutter.aim();
    for (let n = 0; n < size; n++) {
      const node = members[n], at = node * stride;
      if (shares[node] === 0) shares[node] = this.isSpent(node) ? 1 : 1 - bounds.reach(node, anchors, at, u, at);
    }
  }
}
