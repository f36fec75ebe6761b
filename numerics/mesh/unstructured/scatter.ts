import { AREA_PER_VERTEX, clearance, type Region, sizeAt } from "./region.ts";

/** The boundary's own vertices stand for a band half a row deep, in edge lengths. */
const BOUNDARY_BAND = AREA_PER_VERTEX / 2;
/** The largest tile, in edge lengths. */
const TILE_SIZE = 0.5;

/** Uniform numbers in [0, 1) from a linear congruential generator: integer arithmetic, the same everywhere. */
function seededRandom(seed: number): () => number {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

function clamp(value: number, limit: number): number {
  return Math.min(Math.max(value, 0), limit);
}

/**
 * Interior points at the wanted density, two coordinates each. Tiles are visited along a Hilbert curve, and a point
 * is dropped whenever they add up to one vertex's area. The density is then right on every scale, so that smoothing
 * has only local work to do, and neighbours are close in memory.
 */
export function scatterPoints(region: Region, seed: number): number[] {
  const random = seededRandom(seed);
  const points: number[] = [];
  let owed = random();

  /** Visits the square with a corner at (x, y) and the sides (ax, ay) and (bx, by), one of each pair being zero. */
  function visit(x: number, y: number, ax: number, ay: number, bx: number, by: number): void {
    const side = Math.abs(ax + ay);
    const centerX = x + (ax + bx) / 2, centerY = y + (ay + by) / 2;
    const room = clearance(region, centerX, centerY);
    if (room < -0.75 * side) return;
    const size = sizeAt(region, clamp(centerX, region.width), clamp(centerY, region.height));
    if (side > TILE_SIZE * size) {
      ax /= 2, ay /= 2, bx /= 2, by /= 2;
      visit(x, y, bx, by, ax, ay);
      visit(x + ax, y + ay, ax, ay, bx, by);
      visit(centerX, centerY, ax, ay, bx, by);
      visit(centerX + bx, centerY + by, -bx, -by, -ax, -ay);
      return;
    }
    const covered = Math.min(1, (room - BOUNDARY_BAND * size) / side + 0.5);
    if (covered <= 0) return;
    owed += covered * side * side / (AREA_PER_VERTEX * size * size);
    if (owed < 1) return;
    owed -= 1;
    points.push(centerX + (random() - 0.5) * side * covered, centerY + (random() - 0.5) * side * covered);
  }

  // The irregular margin keeps the tiles from lining up with the sides.
  const side = Math.max(region.width, region.height) * (1.1 + 0.1 * random());
  visit(-0.05 * side * random(), -0.05 * side * random(), side, 0, 0, side);
  return points;
}
