import { describePlace, InputError } from "../support/errors.ts";
import { groupByKey } from "./graph.ts";
import type { Operators } from "./operators.ts";

/** Where the points that this rank answers for lie. */
export interface Locations {
  /** Which of the given points they are. */
  readonly indices: Int32Array;
  /** The cell of each. */
  readonly cells: Int32Array;
  /** The cell's basis functions at each. */
  readonly basis: Float64Array;
}

// A point counts as inside while no barycentric coordinate is further below 0: enough for coordinates typed to 7 digits.
const SLACK = 1e-3;

/** For each point, the owned cell that it is deepest in, with its least barycentric coordinate there. */
function searchCells(operators: Operators, points: Float64Array): { cells: Int32Array; depths: Float64Array } {
  const { space } = operators, { dimension: d, element: { size }, cellPoints, whole: { bounds } } = space;
  const count = points.length / d, side = Math.ceil(Math.min(count, space.whole.cells) ** (1 / d));
  const binAlong = (axis: number, x: number): number =>
    Math.max(0, Math.min(side - 1, Math.floor((x - bounds[axis][0]) / (bounds[axis][1] - bounds[axis][0]) * side)));
  const keys = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    for (let axis = d - 1; axis >= 0; axis--) keys[i] = keys[i] * side + binAlong(axis, points[i * d + axis]);
  }
  const bins = groupByKey(keys, side ** d);
  const cells = new Int32Array(count), depths = new Float64Array(count).fill(-Infinity);
  const first = [0, 0, 0], last = [0, 0, 0], barycentric = new Array<number>(d + 1).fill(0);
  for (let cell = 0; cell < space.ownedCells; cell++) {
    for (let axis = 0; axis < d; axis++) {
      let low = Infinity, high = -Infinity;
      for (let k = 0; k <= d; k++) {
        low = Math.min(low, space.points[cellPoints[cell * size + k] * d + axis]);
        high = Math.max(high, space.points[cellPoints[cell * size + k] * d + axis]);
      }
      first[axis] = binAlong(axis, low - SLACK * (high - low));
      last[axis] = binAlong(axis, high + SLACK * (high - low));
    }
    for (let z = first[2]; z <= last[2]; z++) {
      for (let y = first[1]; y <= last[1]; y++) {
        const row = (z * side + y) * side;
        for (let k = bins.start[row + first[0]]; k < bins.start[row + last[0] + 1]; k++) {
          const i = bins.neighbours[k], depth = toBarycentric(operators, cell, points, i, barycentric);
          if (depth > depths[i]) [cells[i], depths[i]] = [cell, depth];
        }
      }
    }
  }
  return { cells, depths };
}

/** Writes a point's barycentric coordinates in a cell, and returns the least. */
function toBarycentric(operators: Operators, cell: number, points: Float64Array, i: number, out: number[]): number {
  const { space, cellGradients } = operators, d = space.dimension;
  const origin = space.cellPoints[cell * space.element.size] * d;
  let least = Infinity;
  out[0] = 1;
  for (let k = 0; k < d; k++) {
    let part = 0;
    for (let axis = 0; axis < d; axis++) {
      part += cellGradients[(cell * d + k) * d + axis] * (points[i * d + axis] - space.points[origin + axis]);
    }
    out[0] -= out[k + 1] = part;
    least = Math.min(least, part);
  }
  return Math.min(least, out[0]);
}

/**
 * Finds the points, `dimension` numbers each, and gives each to one rank. Every rank must call it.
 * `nameOf` says where a point came from, for the error when it is outside the mesh.
 */
export function locatePoints(operators: Operators, points: Float64Array, nameOf: (index: number) => string): Locations {
  const { space: { dimension: d, element, whole }, nodes: { comm } } = operators;
  const { cells, depths } = searchCells(operators, points), deepest = depths.slice();
  comm.reduce(deepest, "max");
  const outside = deepest.findIndex((depth) => depth < -SLACK);
  if (outside >= 0) {
    const extent = whole.bounds.map(([low, high]) => `[${low}, ${high}]`).join(" x ");
    throw new InputError(
      `${nameOf(outside)}, ${describePlace(points.subarray(outside * d, (outside + 1) * d))}, is outside the mesh, ` +
        `which lies within ${extent}. Move the point or remove it.`,
    );
  }
  const owners = depths.map((depth, i) => depth === deepest[i] ? comm.rank : Infinity);
  comm.reduce(owners, "min");
  const indices = cells.map((_, i) => i).filter((i) => owners[i] === comm.rank);
  const basis = new Float64Array(indices.length * element.size), barycentric = new Array<number>(d + 1).fill(0);
  indices.forEach((i, k) => {
    toBarycentric(operators, cells[i], points, i, barycentric);
    basis.set(element.values(barycentric), k * element.size);
  });
  return { indices, cells: indices.map((i) => cells[i]), basis };
}
