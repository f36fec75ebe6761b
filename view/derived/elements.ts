// Pictures are made of linear sub-cells. This finds the whole elements among them.
import type { SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import { cellsAroundPoints, entriesBeyondFaces } from "./adjacency.ts";

/** Segments or triangles. */
type Cells = Pick<SnapshotMesh, "dimension" | "points" | "cells">;

/** The lines between the elements of a 2D mesh, and round them. Each comes once. */
export interface ElementEdges {
  /** Two coordinates for each point. */
  readonly points: Float64Array;
  /** Two points for each line. */
  readonly ends: Int32Array;
  /** For each line, the breadth of the broader element beside it: four times its area over its perimeter. */
  readonly breadths: Float64Array;
}

/** Prepares to find the first element that has all of some points. */
export function elementFinder({ dimension, points, elements, lattice }: SnapshotMesh): (shared: number[]) => number {
  const size = lattice.length, { starts, around } = cellsAroundPoints(elements, size, points.length / dimension);
  function has(element: number, point: number): boolean {
    for (let k = 0; k < size; k++) if (elements[element * size + k] === point) return true;
    return false;
  }
  return (shared) => {
    for (let entry = starts[shared[0]]; entry < starts[shared[0] + 1]; entry++) {
      if (shared.every((point) => has(around[entry], point))) return around[entry];
    }
    throw new Error(`No element has all of the points ${shared.join(", ")}.`);
  };
}

/** The element that each sub-cell is a part of. */
export function elementsOfCells(mesh: SnapshotMesh): Int32Array {
  const { cells } = mesh, corners = mesh.dimension + 1, elementOfCell = new Int32Array(cells.length / corners);
  if (mesh.degree === 1) return elementOfCell.map((_, cell) => cell);
  const find = elementFinder(mesh), shared = Array<number>(corners);
  return elementOfCell.map((_, cell) => {
    for (let k = 0; k < corners; k++) shared[k] = cells[cell * corners + k];
    return find(shared);
  });
}

/** The sides of triangles that have another element or nothing beyond. No element's number may reach the cell count. */
export function elementEdges({ points, cells }: Cells, elementOfCell: Int32Array): ElementEdges {
  const { starts, around } = cellsAroundPoints(cells, 3, points.length / 2);
  const beyond = entriesBeyondFaces(cells, 3, starts, around);
  const areas = new Float64Array(elementOfCell.length), perimeters = new Float64Array(elementOfCell.length);
  const ends = new Int32Array(2 * cells.length), beside = new Int32Array(2 * cells.length);
  let length = 0;
  for (let entry = 0; entry < cells.length; entry++) {
    const first = entry - entry % 3, a = cells[first + (entry + 1) % 3], b = cells[first + (entry + 2) % 3];
    const own = elementOfCell[first / 3],
      other = beyond[entry] < 0 ? own : elementOfCell[Math.floor(beyond[entry] / 3)];
    const x = points[2 * b] - points[2 * a], y = points[2 * b + 1] - points[2 * a + 1], c = cells[entry];
    if (entry === first) {
      areas[own] += Math.abs(x * (points[2 * c + 1] - points[2 * a + 1]) - y * (points[2 * c] - points[2 * a])) / 2;
    }
    if (other === own && beyond[entry] >= 0) continue;
    perimeters[own] += Math.hypot(x, y);
    if (other < own) continue;
    ends[length] = a;
    beside[length++] = own;
    ends[length] = b;
    beside[length++] = other;
  }
  const breadth = (element: number): number => 4 * areas[element] / perimeters[element];
  const breadths = new Float64Array(length / 2).map((_, k) =>
    Math.max(breadth(beside[2 * k]), breadth(beside[2 * k + 1]))
  );
  return { points, ends: ends.slice(0, length), breadths };
}

/** Where elements begin or end along an axis, in rising order. No element's number may reach the cell count. */
export function elementEnds({ dimension, points, cells }: Cells, elementOfCell: Int32Array, axis: number): number[] {
  const [lows, highs] = [Infinity, -Infinity].map((start) => new Float64Array(elementOfCell.length).fill(start));
  cells.forEach((point, entry) => {
    const element = elementOfCell[Math.floor(entry / (dimension + 1))], place = points[dimension * point + axis];
    lows[element] = Math.min(lows[element], place);
    highs[element] = Math.max(highs[element], place);
  });
  return [...new Set([...lows, ...highs])].filter(Number.isFinite).sort((a, b) => a - b);
}
