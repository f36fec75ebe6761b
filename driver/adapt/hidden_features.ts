// Finds what an initial state has between the nodes of a coarse mesh, such as a small hot spot.
import { initialValuesAt } from "../../core/initial_state.ts";
import type { Simulation } from "../../core/plugin.ts";
import { subdivision } from "../../numerics/fem/element.ts";
import { placeIn } from "../../numerics/fem/geometry.ts";
import { largestPrimitives } from "../../plugins/boundary/first_imposing.ts";

/** The initial state is sampled at the finest spacing, unless that takes more samples than this. */
const MOST_SAMPLES = 2 ** 22;
/** By dimension: the most samples along one cell. */
const MOST_ACROSS = [1024, 64, 16];
/** Differences below this share of a variable's greatest size are too small to be meant. */
const NEGLIGIBLE = 1e-9;

/** For each primitive component: the largest size of any component of its variable. Every rank must call it. */
function sizesOf(sim: Simulation): Float64Array {
  const sizes = largestPrimitives(sim);
  for (const { offset, components } of sim.layout.slots) {
    sizes.fill(Math.max(...sizes.subarray(offset, offset + components)), offset, offset + components);
  }
  return sizes;
}

/**
 * For each of the rank's own cells on a base mesh: the level of the samples if one of them is far outside the range of
 * the cell's nodes, and else 0. Every rank must call it.
 */
export function hiddenFeatures(sim: Simulation): Float64Array {
  const { space, layout: { width }, scenario: { adapt = 0 } } = sim, { dimension: d, degree, whole, element } = space;
  const across = Math.min(degree * (MOST_SAMPLES / whole.nodes) ** (1 / d), MOST_ACROSS[d - 1]);
  const level = Math.min(adapt, Math.floor(Math.log2(across / degree))), levels = new Float64Array(space.ownedCells);
  if (level < 1) return levels;
  const pointsOf = (lattice: readonly (readonly number[])[], parts: number): number[][] =>
    lattice.map((index) => index.map((steps) => steps / parts));
  const nodes = pointsOf(element.lattice, degree),
    samples = pointsOf(subdivision(d, degree << level).lattice, degree << level);
  const sizes = sizesOf(sim),
    place = new Float64Array(d),
    [w, low, high] = [0, 1, 2].map(() => new Float64Array(width));
  const isOutside = (value: number, c: number): boolean =>
    Math.abs(value - (low[c] + high[c]) / 2) > 1.5 * (high[c] - low[c]) + NEGLIGIBLE * sizes[c];
  return levels.map((_, cell) => {
    low.fill(Infinity), high.fill(-Infinity);
    for (const point of nodes) {
      placeIn(space, cell, point, place);
      initialValuesAt(sim, place, w);
      for (let c = 0; c < width; c++) low[c] = Math.min(low[c], w[c]), high[c] = Math.max(high[c], w[c]);
    }
    for (const point of samples) {
      placeIn(space, cell, point, place);
      initialValuesAt(sim, place, w);
      for (let c = 0; c < width; c++) if (isOutside(w[c], c)) return level;
    }
    return 0;
  });
}
