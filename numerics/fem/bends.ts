// How a mesh's curves move the places of its straight cells.
import type { Curves } from "../mesh/mesh.ts";
import { simplexGeometry } from "../mesh/simplex.ts";
import { TupleTable } from "../mesh/tuple_table.ts";
import { recall } from "../support/recall.ts";
import { lagrangeBasis } from "./element.ts";
import { vertexRecipe } from "./numbering.ts";

/** Moves a place of one straight cell. */
export type Mover = (place: Float64Array) => void;

/** The mover of a cell with these vertices and their coordinates, unless it stays straight. */
export type Bender = (vertices: ArrayLike<number>, corners: Float64Array) => Mover | undefined;

/** Adds a shift to a place, from its barycentric coordinates. */
type Shift = (point: readonly number[], place: Float64Array) => void;

/** The rows of a table, by the vertices in their first `count` columns. Each gives its other columns. */
function rowsByVertices(
  table: Float64Array,
  count: number,
  width: number,
): (vertices: readonly number[]) => Float64Array | undefined {
  const rows = table.length / width, known = new TupleTable(rows), firsts = new Int32Array(rows);
  for (let at = 0; at < table.length; at += width) {
    firsts[known.find(table[at], table[at + 1], count > 2 ? table[at + 2] : -1, true)] = at;
  }
  return ([a, b, c = -1]) => {
    const row = known.find(a, b, c);
    return row < 0 ? undefined : table.subarray(firsts[row] + count, firsts[row] + width);
  };
}

/**
 * The shift that puts the edge from corner a to corner b on a circle, and fades as a polynomial would (Szabo and Babuska):
 *   l_a l_b (arc(s) - chord(s)) / (s (1 - s)),   s = (1 + l_b - l_a) / 2.
 */
function arcShift(corners: Float64Array, a: number, b: number, [cx, cy]: Float64Array): Shift {
  const ax = corners[2 * a] - cx, ay = corners[2 * a + 1] - cy, bx = corners[2 * b] - cx, by = corners[2 * b + 1] - cy;
  const angle = Math.abs(Math.atan2(ax * by - ay * bx, ax * bx + ay * by));
  return (point, place) => {
    const s = (1 + point[b] - point[a]) / 2, bubble = point[a] * point[b];
    if (!(bubble > 0 && s > 0 && s < 1)) return;
    const ofA = Math.sin((1 - s) * angle) / Math.sin(angle) - (1 - s), ofB = Math.sin(s * angle) / Math.sin(angle) - s;
    place[0] += bubble / (s * (1 - s)) * (ofA * ax + ofB * bx);
    place[1] += bubble / (s * (1 - s)) * (ofA * ay + ofB * by);
  };
}

/** The polynomial through a cell's shifted nodes, if it has any. */
function polynomialShift(
  d: number,
  order: number,
  vertices: ArrayLike<number>,
  shiftOf: (vertices: readonly number[]) => Float64Array | undefined,
): Shift | undefined {
  const { lattice, values } = recall(lagrangeBasis, d, order);
  const given = lattice.map((index) => shiftOf(vertexRecipe(index).map((k) => vertices[k])));
  if (!given.some((shift) => shift?.some((part) => part !== 0))) return;
  // A face's centre that is left out goes where any quadratic map would put it, which keeps the order of accuracy.
  const shifts = lattice.map((index, a) => {
    if (given[a] || index.filter(Boolean).length < 3) return given[a];
    const onEdges = given.filter((_, b) => b !== a && lattice[b].every((part, k) => !part || index[k]));
    return new Float64Array(d).map((_, axis) => onEdges.reduce((sum, shift) => sum + (shift?.[axis] ?? 0), 0) / 4);
  });
  return (point, place) =>
    values(point).forEach((value, a) => shifts[a]?.forEach((part, axis) => place[axis] += value * part));
}

/** The order of the polynomials through some shifted nodes. */
export function orderOf({ shifts }: Curves): number {
  return shifts[2] < 0 ? 2 : 3;
}

/** Prepares to bend the cells of a mesh. */
export function benderOf(d: number, curves: Curves): Bender {
  const { shifts, arcs } = curves;
  const shiftOf = rowsByVertices(shifts, 3, 3 + d), centreOf = rowsByVertices(arcs, 2, 4), touched = new Set<number>();
  for (let at = 0; at < shifts.length; at += 3 + d) {
    shifts.subarray(at, at + 3).forEach((vertex) => touched.add(vertex));
  }
  for (let at = 0; at < arcs.length; at += 4) touched.add(arcs[at]).add(arcs[at + 1]);
  return (vertices, corners) => {
    let count = 0;
    for (let k = 0; k <= d; k++) count += Number(touched.has(vertices[k]));
    if (count < 2) return;
    const parts = shifts.length > 0 ? [polynomialShift(d, orderOf(curves), vertices, shiftOf)] : [];
    for (let a = 0; a <= d && arcs.length > 0; a++) {
      const b = (a + 1) % (d + 1), centre = centreOf([vertices[a], vertices[b]]);
      if (centre) parts.push(arcShift(corners, a, b, centre));
    }
    if (!parts.some(Boolean)) return;
    const gradients = new Float64Array(d * d), origin = corners.slice(0, d), point = Array<number>(d + 1);
    simplexGeometry(d, corners, [0, 1, 2, 3], 0, gradients, 0);
    return (place) => {
      point[0] = 1;
      for (let m = 0; m < d; m++) {
        point[0] -= point[m + 1] = origin.reduce(
          (sum, x, axis) => sum + gradients[m * d + axis] * (place[axis] - x),
          0,
        );
      }
      for (const shift of parts) shift?.(point, place);
    };
  };
}
