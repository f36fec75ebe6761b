// How a simplex is cut when some of its corners are tagged. An edge is halved if both its ends are, so two cells always
// cut their common face alike. A pattern's points are the corners, and then the middles of the edges.
import { subdivision } from "../fem/element.ts";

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

function triangleCut(x: Float64Array, cells: Int32Array, at: number): number {
  for (let k = 0; k < 3; k++) {
    const o = 2 * cells[at + k], a = 2 * cells[at + (k + 1) % 3], b = 2 * cells[at + (k + 2) % 3];
    const ax = x[a] - x[o], ay = x[a + 1] - x[o + 1], bx = x[b] - x[o], by = x[b + 1] - x[o + 1];
    if (ax * bx + ay * by <= TIE * (ax * ax + ay * ay + bx * bx + by * by)) return k + 1;
  }
  return 0;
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

/**
 * Which of the `whole` patterns has the shortest inner edge, for the cell with vertices `cells[at ...]`. That keeps the
 * children at least as well shaped as their parent's class, and refines a built-in grid into the finer one.
 */
export function bestCut(dimension: number, x: Float64Array, cells: Int32Array, at: number): number {
  return dimension === 1 ? 0 : dimension === 2 ? triangleCut(x, cells, at) : tetrahedronCut(x, cells, at);
}
