import type { BoundaryFace, Space } from "../../toolkit.ts";

export type Vector = readonly number[];

/** Faces whose normals differ by more than 60 degrees meet in a corner. A regular hexagon still counts as a circle. */
const CORNER_COSINE = 0.499;
/** A side of a corner blocks another direction if this much of its normal lies outside those already blocked. */
const NEW_DIRECTION = 0.25;
const ROUND_OFF = 1e-13;

/** The part along `direction` of the vector at `data[at]`. */
export function along(direction: Vector, data: ArrayLike<number>, at = 0): number {
  let sum = 0;
  for (let k = 0; k < direction.length; k++) sum += direction[k] * data[at + k];
  return sum;
}

/** Gives the vector at `data[at]` the part along a unit direction that the vector at `source[from]` has. */
export function copyPart(direction: Vector, data: Float64Array, at: number, source: Float64Array, from: number): void {
  const excess = along(direction, data, at) - along(direction, source, from);
  for (let k = 0; k < direction.length; k++) data[at + k] -= excess * direction[k];
}

/** Gives the vector at `data[at]` the parts that `target` has along some orthonormal directions, or else none. */
export function setParts(directions: readonly Vector[], data: Float64Array | number[], at = 0, target?: Vector): void {
  for (const direction of directions) {
    const excess = along(direction, data, at) - (target ? along(direction, target) : 0);
    for (let k = 0; k < direction.length; k++) data[at + k] -= excess * direction[k];
  }
}

/** The faces round each owned node as it sees them, in an order that does not depend on the ranks or on the plugins. */
export function facesByNode({ owned, cellIds }: Space, faces: readonly BoundaryFace[]): Map<number, BoundaryFace[]> {
  const byNode = new Map<number, BoundaryFace[]>();
  for (const face of faces.toSorted((a, b) => cellIds[a.cell] - cellIds[b.cell] || a.opposite - b.opposite)) {
    face.nodes.forEach((node, k) => {
      if (node < owned) {
        byNode.set(node, [...byNode.get(node) ?? [], face.atNodes ? { ...face, ...face.atNodes[k] } : face]);
      }
    });
  }
  return byNode;
}

/**
 * The direction of the integral of a node's basis function times the normal: a nodal flux with no part along it carries
 * nothing through the faces. The function has the same mean on each of them, so weighting by area gives that direction
 * even where the mean is zero, as at the vertices of quadratic tetrahedra. Faces that cancel have none.
 */
export function meanNormal(faces: readonly BoundaryFace[]): Vector | undefined {
  const sum = faces[0].normal.map((_, k) => faces.reduce((total, { normal, area }) => total + area * normal[k], 0));
  const size = Math.hypot(...sum);
  return size > ROUND_OFF * faces[0].area ? sum.map((part) => part / size) : undefined;
}

/** Sorts a node's faces into the smooth sides that meet there. */
function smoothSides(faces: readonly BoundaryFace[]): BoundaryFace[][] {
  let sides: BoundaryFace[][] = [];
  for (const face of faces) {
    const joined = sides.filter((side) => side.some(({ normal }) => along(normal, face.normal) > CORNER_COSINE));
    sides = [...sides.filter((side) => !joined.includes(side)), [...joined.flat(), face]];
  }
  return sides;
}

/** Orthonormal directions that a node's faces block: one on a smooth wall, two on an edge, all in a corner. */
export function blockedDirections(faces: readonly BoundaryFace[]): Vector[] {
  const mean = meanNormal(faces), directions = mean ? [mean] : [];
  const rests = smoothSides(faces).map((side) => [...meanNormal(side) ?? side[0].normal]);
  for (;;) {
    for (const rest of rests) setParts(directions, rest);
    const longest = rests.reduce((a, b) => Math.hypot(...b) > Math.hypot(...a) ? b : a), size = Math.hypot(...longest);
    if (size < NEW_DIRECTION) return directions;
    directions.push(longest.map((part) => part / size));
  }
}
