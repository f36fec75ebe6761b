import { InputError } from "../../support/errors.ts";

/** A kind of Gmsh element. Its corners come first among its nodes. */
export interface ElementType {
  /** 0 for a point, up to 3 for a tetrahedron. */
  readonly dimension: number;
  /** The number of corners. */
  readonly corners: number;
  /** The number of nodes, which is larger for a curved element. */
  readonly nodes: number;
}

/** For each shape: its dimension, its corners, and the node count of each of its Gmsh type numbers. */
const SHAPES: [number, number, Record<number, number>][] = [
  [0, 1, { 15: 1 }],
  [1, 2, { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6, 62: 7, 63: 8, 64: 9, 65: 10, 66: 11 }],
  [2, 3, { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21, 42: 28, 43: 36, 44: 45, 45: 55, 46: 66 }],
  [2, 4, { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36, 39: 12, 40: 16, 41: 20 }],
  [3, 4, { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56, 71: 84, 72: 120, 73: 165, 74: 220, 75: 286 }],
];

const TYPES = new Map(
  SHAPES.flatMap(([dimension, corners, counts]) =>
    Object.entries(counts).map(([number, nodes]) => [Number(number), { dimension, corners, nodes }])
  ),
);

const REFUSED = { hexahedra: [5, 12, 17, 92, 93], prisms: [6, 13, 18, 90, 91], pyramids: [7, 14, 19, 118, 119] };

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
