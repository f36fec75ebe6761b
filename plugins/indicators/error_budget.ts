import type { Simulation } from "../../toolkit.ts";

/** Nodes are counted in so many bins to a level, from an urgency of -SPAN up to one of SPAN. */
const BINS = 16;
const SPAN = 32;
const COUNT = 2 * SPAN * BINS;
/** From about this error on, a feature is a jump. The scheme smears it, which costs several times what is estimated. */
const JUMP = 0.035;
const SMEARING = 4;

/**
 * Shares an error out over the mesh. With q = p + 1, an error e on level l is e 2^(-q (m - l)) on level m, which has
 * 2^(d (m - l)) times the nodes. The fewest nodes for a given integral then have
 *   m = l + log2(e V) / (q + d) + offset,
 * with V the volume that a node stands for. All but the offset is the node's urgency.
 */
export class ErrorBudget {
  readonly #sim: Simulation;
  readonly #finest: number;
  /** By bin, the integral of the error on the finest level, and then the volume. */
  readonly #sums = new Float64Array(2 * COUNT);

  constructor(sim: Simulation) {
    this.#sim = sim;
    this.#finest = sim.scenario.adapt ?? 0;
  }

  /** Counts the error of an owned node on a level, and returns its urgency. */
  add(node: number, error: number, level: number): number {
    const { space: { dimension, degree, whole }, operators } = this.#sim,
      volume = operators.subMesh.mass[node] / whole.volume;
    const urgency = level + Math.log2(error * volume) / (degree + 1 + dimension);
    const bin = Math.max(0, Math.min(COUNT - 1, Math.floor((urgency + SPAN) * BINS)));
    const finest = error * Math.exp(Math.LN2 * (degree + 1) * (level - this.#finest));
    this.#sums[bin] += finest * volume;
    this.#sums[COUNT + bin] += volume;
    return urgency;
  }

  /**
   * The least offset at which the error exceeds the finest mesh's by no more than a share of it, and the share of that
   * mesh's nodes which it takes. Every rank must call it.
   */
  settle(excess: number): { offset: number; share: number } {
    const { space: { dimension, degree }, comm } = this.#sim;
    comm.reduce(this.#sums, "sum");
    const errorAt = (offset: number): number =>
      this.#integral(offset, (finest, coarser) => {
        const error = finest * 2 ** ((degree + 1) * coarser);
        return error * Math.min(SMEARING, 1 + error / JUMP);
      });
    const allowed = (1 + excess) * errorAt(Infinity);
    let tooLow = -SPAN, offset = SPAN + this.#finest;
    while (offset - tooLow > 1 / BINS) {
      const middle = (tooLow + offset) / 2;
      if (errorAt(middle) <= allowed) offset = middle;
      else tooLow = middle;
    }
    // Only the vertices have been counted.
    return { offset, share: this.#integral(offset, (_, coarser) => (degree / 2 ** coarser) ** dimension) };
  }

  /** The integral of a function of the error on the finest level, and of the levels by which a place stays coarser. */
  #integral(offset: number, integrand: (finest: number, coarser: number) => number): number {
    let sum = 0;
    for (let bin = 0; bin < COUNT; bin++) {
      const volume = this.#sums[COUNT + bin];
      if (volume === 0) continue;
      const level = Math.max(0, Math.min(this.#finest, Math.ceil(bin / BINS - SPAN + offset)));
      sum += volume * integrand(this.#sums[bin] / volume, this.#finest - level);
    }
    return sum;
  }
}
