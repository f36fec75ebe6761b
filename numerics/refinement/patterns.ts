// How a simplex is cut when some of its corners are tagged. An edge is halved if both its ends are, so two cells always
// cut their common face alike. A pattern's points are the corners, and then the middles of the edges.
import { subdivision } from "../fem/element.ts";
import type { Mesh } from "../mesh/mesh.ts";

/** The ways to cut the simplices of one dimension. Each is a list of cells. */
export interface Patterns {
  /** The two corners of each edge. */
  readonly edges: readonly (readonly [number, number])[];
  /** By the tagged corners, as bits. */
  readonly byTags: readonly Int32Array[];
  /** Other ways to cut a cell whose corners are all tagged. The first is the one in `byTags`. */
  readonly whole: readonly Int32Array[];
}

/** Lengths this close are equal, so that round-off does not choose among a grid's diagonals. */
const TIE = 1e-9;
/** Orders of a tetrahedron's corners. Freudenthal's diagonal joins the middles of 0-2 and 1-3. */
const DIAGONALS = [[0, 1, 2, 3], [0, 1, 3, 2], [0, 2, 1, 3]];

function patternsFor(dimension: number): Patterns {
  const corners = Array.from({ length: dimension + 1 }, (_, k) => k);
  const edges = corners.flatMap((a) => corners.slice(a + 1).map((b) => [a, b] as const));
  const middle = (a: number, b: number): number =>
    a === b ? a : corners.length + edges.findIndex((edge) => edge.includes(a) && edge.includes(b));
  /** Freudenthal's cells of the face that some corners span, each joined to the other corners. */
  function cut(tagged: readonly number[]): Int32Array {
    if (tagged.length < 2) return Int32Array.from(corners);
    const { lattice, subCells } = subdivision(tagged.length - 1, 2);
    const points = lattice.map((index) =>
      middle(tagged[index.findIndex(Boolean)], tagged[index.findLastIndex(Boolean)])
    );
    const others = corners.filter((k) => !tagged.includes(k));
    return Int32Array.from(subCells.flatMap((cell) => [...cell.map((node) => points[node]), ...others]));
  }
  function alongMedian(k: number): Int32Array {
    const a = (k + 1) % 3, b = (k + 2) % 3, [ka, kb, ab] = [middle(k, a), middle(k, b), middle(a, b)];
    return Int32Array.of(k, ka, ab, k, kb, ab, a, ka, ab, b, kb, ab);
  }
  return {
    edges,
    byTags: Array.from({ length: 2 << dimension }, (_, bits) => cut(corners.filter((k) => bits >> k & 1))),
    whole: dimension === 3 ? DIAGONALS.map(cut) : [cut(corners), ...dimension === 2 ? corners.map(alongMedian) : []],
  };
}

/** By dimension, from a point's on. */
export const PATTERNS: readonly Patterns[] = [0, 1, 2, 3].map(patternsFor);

/** Like the cosine of a triangle's angle at its corner k: it has the same sign, and no unit. */
function sharpness(x: Float64Array, cells: Int32Array, at: number, k: number): number {
  const o = 2 * cells[at + k], a = 2 * cells[at + (k + 1) % 3], b = 2 * cells[at + (k + 2) % 3];
  const ax = x[a] - x[o], ay = x[a + 1] - x[o + 1], bx = x[b] - x[o], by = x[b + 1] - x[o + 1];
  return (ax * bx + ay * by) / (ax * ax + ay * ay + bx * bx + by * by);
}

/** Whether most right angles meet only right angles, as they do where a grid's diagonals alternate. */
function isAlternating({ vertices, cells }: Mesh): boolean {
  const isRight = (at: number): boolean => Math.abs(sharpness(vertices, cells, at - at % 3, at % 3)) <= TIE;
  const hasOther = new Uint8Array(vertices.length / 2);
  let surplus = 0;
  for (let at = 0; at < cells.length; at++) if (!isRight(at)) hasOther[cells[at]] = 1;
  for (let at = 0; at < cells.length; at++) if (isRight(at)) surplus += hasOther[cells[at]] ? -1 : 1;
  return surplus > 0;
}

function tetrahedronCut(x: Float64Array, cells: Int32Array, at: number): number {
  const a = 3 * cells[at], b = 3 * cells[at + 1], c = 3 * cells[at + 2], d = 3 * cells[at + 3];
  let first = 0, second = 0, third = 0;
  for (let axis = 0; axis < 3; axis++) {
    const ab = x[b + axis] - x[a + axis], ac = x[c + axis] - x[a + axis], ad = x[d + axis] - x[a + axis];
    first += (ac - ab - ad) * (ac - ab - ad);
    second += (ad - ab - ac) * (ad - ab - ac);
    third += (ab - ac - ad) * (ab - ac - ad);
  }
  const shortest = Math.min(first, second, third) * (1 + TIE);
  return first <= shortest ? 0 : second <= shortest ? 1 : 2;
}

/** Chooses among the `whole` patterns, for the cell with vertices `cells[at ...]`. */
export type Cutter = (x: Float64Array, cells: Int32Array, at: number) => number;

/**
 * Takes the pattern with the shortest inner edge, which keeps the children well shaped. Ties go so that a built-in grid
 * is refined into the finer one.
 */
export function cutterFor(base: Mesh): Cutter {
  if (base.dimension !== 2) return base.dimension === 1 ? () => 0 : tetrahedronCut;
  const bluntest = isAlternating(base) ? TIE : -TIE;
  return (x, cells, at) => {
    for (let k = 0; k < 3; k++) if (sharpness(x, cells, at, k) <= bluntest) return k + 1;
    return 0;
  };
}
