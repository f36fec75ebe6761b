import type { SnapshotMesh } from "../../numerics/fem/snapshot.ts";

/** How far along a segment something is, as a share of it, and the value there. */
export type Sample = [share: number, value: number];

/** Calls `visit` wherever a straight line meets a side of a triangle, or in 1D a node. A linear field bends only there. */
function forEachBend(
  { dimension, points, cells }: SnapshotMesh,
  values: Float64Array,
  [x, y]: readonly number[],
  end: readonly number[],
  visit: (share: number, value: number) => void,
): void {
  const run = end[0] - x, rise = end[1] - y;
  if (dimension === 1) return values.forEach((value, point) => visit((points[point] - x) / run, value));
  const aside = values.map((_, point) => (points[2 * point] - x) * rise - (points[2 * point + 1] - y) * run);
  const along = (point: number): number =>
    ((points[2 * point] - x) * run + (points[2 * point + 1] - y) * rise) / (run * run + rise * rise);
  for (let entry = 0; entry < cells.length; entry++) {
    const a = cells[entry], b = cells[entry % 3 === 2 ? entry - 2 : entry + 1];
    if (aside[a] === 0) visit(along(a), values[a]);
    else if (aside[a] < 0 !== aside[b] < 0) {
      const towardB = aside[a] / (aside[a] - aside[b]);
      visit(along(a) + towardB * (along(b) - along(a)), values[a] + towardB * (values[b] - values[a]));
    }
  }
}

/**
 * Adds to evenly spaced samples of a segment, ends included, the peaks and dips that lie between them. However small
 * the cells of the 1D or 2D mesh are, a plot then shows the field's true extremes.
 */
export function withExtremes(
  samples: Float64Array,
  mesh: SnapshotMesh,
  values: Float64Array,
  [start, end]: readonly (readonly number[])[],
): Sample[] {
  const steps = samples.length - 1, lowest: Sample[] = [], highest: Sample[] = [];
  forEachBend(mesh, values, start, end, (share, value) => {
    if (!(share > 0 && share < 1)) return;
    const step = Math.floor(share * steps);
    if (value < (lowest[step]?.[1] ?? Math.min(samples[step], samples[step + 1]))) lowest[step] = [share, value];
    if (value > (highest[step]?.[1] ?? Math.max(samples[step], samples[step + 1]))) highest[step] = [share, value];
  });
  const even = Array.from(samples, (value, step): Sample => [step / steps, value]);
  return [...even, ...lowest.filter(Boolean), ...highest.filter(Boolean)].sort((a, b) => a[0] - b[0]);
}
