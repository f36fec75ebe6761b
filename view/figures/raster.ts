import { simplexGeometry } from "../../numerics/mesh/simplex.ts";
import type { SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import type { Window } from "../derived/geometry.ts";

/** Keeps a pixel centre on a shared edge from falling between two triangles. */
const OVERLAP = 1e-9;
/** What cells with less than this share of a pixel resolve may pass between the pixels' centres. */
const TINY_AREA = 0.1;

/** A field at the centres of pixels, in rows from the top. */
export interface Raster {
  /** The field's value at each covered pixel. */
  readonly values: Float64Array;
  /** 1 where the mesh is, 0 in holes and outside. */
  readonly covered: Uint8Array;
}

/** Samples the piecewise linear field on a 2D mesh over a window. Cells far smaller than a pixel are averaged. */
export function rasterise(
  mesh: Pick<SnapshotMesh, "points" | "cells">,
  field: Float64Array,
  window: Window,
  columns: number,
  rows: number,
): Raster {
  const points = new Float64Array(mesh.points.length);
  for (let i = 0; i < points.length; i += 2) {
    points[i] = columns * (mesh.points[i] - window.x[0]) / (window.x[1] - window.x[0]) - 0.5;
    points[i + 1] = rows * (window.y[1] - mesh.points[i + 1]) / (window.y[1] - window.y[0]) - 0.5;
  }
  const { cells } = mesh, gradients = new Float64Array(4);
  const values = new Float64Array(columns * rows), covered = new Uint8Array(columns * rows);
  const tinyAreas = new Float64Array(columns * rows), tinySums = new Float64Array(columns * rows);
  for (let first = 0; first < cells.length; first += 3) {
    const a = cells[first], b = cells[first + 1], c = cells[first + 2];
    const x = points[2 * a], y = points[2 * a + 1];
    const left = Math.max(0, Math.ceil(Math.min(x, points[2 * b], points[2 * c])));
    const right = Math.min(columns - 1, Math.floor(Math.max(x, points[2 * b], points[2 * c])));
    const top = Math.max(0, Math.ceil(Math.min(y, points[2 * b + 1], points[2 * c + 1])));
    const bottom = Math.min(rows - 1, Math.floor(Math.max(y, points[2 * b + 1], points[2 * c + 1])));
    const area = Math.abs(simplexGeometry(2, points, cells, first, gradients, 0));
    if (area < TINY_AREA) {
      const column = Math.round((x + points[2 * b] + points[2 * c]) / 3);
      const row = Math.round((y + points[2 * b + 1] + points[2 * c + 1]) / 3);
      if (column >= 0 && column < columns && row >= 0 && row < rows) {
        tinyAreas[row * columns + column] += area;
        tinySums[row * columns + column] += area * (field[a] + field[b] + field[c]) / 3;
      }
    }
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const towardB = gradients[0] * (column - x) + gradients[1] * (row - y);
        const towardC = gradients[2] * (column - x) + gradients[3] * (row - y);
        if (!(towardB >= -OVERLAP && towardC >= -OVERLAP && towardB + towardC <= 1 + OVERLAP)) continue;
        values[row * columns + column] = field[a] + towardB * (field[b] - field[a]) + towardC * (field[c] - field[a]);
        covered[row * columns + column] = 1;
      }
    }
  }
  tinyAreas.forEach((area, pixel) => {
    if (area > 0) values[pixel] += (tinySums[pixel] - area * values[pixel]) / Math.max(1, area);
  });
  return { values, covered };
}
