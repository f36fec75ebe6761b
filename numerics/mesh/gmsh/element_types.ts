import { InputError } from "../../support/errors.ts";

/** A kind of Gmsh element. Its corners come first among its nodes. */
export interface ElementType {
  /** 0 for a point, up to 3 for a tetrahedron. */
  readonly dimension: number;
  /** The number of corners. */
  readonly corners: number;
  /** The number of nodes, which is larger for a curved element. */
  readonly nodes: number;
  /** One more than the nodes inside each edge. */
  readonly order: number;
}

/**
 * For each shape: its dimension, its corners, and the node count of each of its Gmsh type numbers. The second row of a
 * shape has its incomplete types, whose nodes are all on edges.
 */
const SHAPES: [number, number, Record<number, number>][] = [
  [0, 1, { 15: 1 }],
  [1, 2, { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6, 62: 7, 63: 8, 64: 9, 65: 10, 66: 11 }],
  [2, 3, { 2: 3, 9: 6, 21: 10, 23: 15, 25: 21, 42: 28, 43: 36, 44: 45, 45: 55, 46: 66 }],
  [2, 3, { 20: 9, 22: 12, 24: 15, 52: 18, 53: 21, 54: 24, 55: 27, 56: 30 }],
  [2, 4, { 3: 4, 10: 9, 36: 16, 37: 25, 38: 36, 47: 49, 48: 64, 49: 81, 50: 100, 51: 121 }],
  [2, 4, { 16: 8, 39: 12, 40: 16, 41: 20, 57: 24, 58: 28, 59: 32, 60: 36, 61: 40 }],
  [3, 4, { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56, 71: 84, 72: 120, 73: 165, 74: 220, 75: 286 }],
  [3, 4, { 137: 16, 32: 22, 33: 28, 79: 34, 80: 40, 81: 46, 82: 52, 83: 58 }],
];

const TYPES = new Map(
  SHAPES.flatMap(([dimension, corners, counts]) => {
    const sorted = Object.entries(counts).sort(([, a], [, b]) => a - b), fewest = sorted[0][1];
    // The lowest order of the incomplete types is 3, and 2 for quadrilaterals.
    const lowest = fewest === corners ? 1 : fewest === 2 * corners ? 2 : 3;
    return sorted.map(([number, nodes], k) => [Number(number), { dimension, corners, nodes, order: lowest + k }]);
  }),
);

const range = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, k) => first + k);
const REFUSED = {
  hexahedra: [5, 12, 17, ...range(92, 105)],
  prisms: [6, 13, 18, 90, 91, ...range(106, 117)],
  pyramids: [7, 14, 19, ...range(118, 131)],
};

/** The element type with this Gmsh number. */
export function elementType(number: number): ElementType {
  const type = TYPES.get(number);
  if (type) return type;
  const shape = Object.entries(REFUSED).find(([, numbers]) => numbers.includes(number))?.[0];
  throw new InputError(
    shape
      ? `the mesh has ${shape}, and 3D cells must be tetrahedra. Mesh it again without Recombine.`
      : `element type ${number} is not supported. Mesh it again with first-order triangles or tetrahedra (-order 1).`,
  );
}
