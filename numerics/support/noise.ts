import type { Point } from "../mesh/mesh.ts";

const place = new Float64Array(3), words = new Int32Array(place.buffer);

/** A number from -1 to 1 that looks random but depends only on the place and the seed, so not on the thread count. */
export function noise({ x, y, z }: Point, seed: number = 0): number {
  // Adding zero turns -0 into 0.
  place.set([x + 0, y + 0, z + 0]);
  let hash = Math.imul(seed + 1, 0x9e3779b1);
  for (const word of words) {
    hash = Math.imul(hash ^ word, 0x85ebca6b);
    hash = Math.imul(hash ^ hash >>> 13, 0xc2b2ae35);
    hash ^= hash >>> 16;
  }
  return hash / 2 ** 31;
}
