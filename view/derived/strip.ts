import type { SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import { finiteExtent } from "./geometry.ts";

function isOneElementAcross({ points, elements, lattice }: SnapshotMesh, axis: number): boolean {
  const [low, high] = finiteExtent(points, axis, 2);
  for (let first = 0; first < elements.length; first += lattice.length) {
    const [from, to] = finiteExtent(lattice.map((_, k) => points[2 * elements[first + k] + axis]));
    if (to - from < 0.99 * (high - low)) return false;
  }
  return true;
}

/** The long axis of a 2D mesh in which every element reaches from one side to the other. */
export function stripAxis(mesh: SnapshotMesh): 0 | 1 | undefined {
  return isOneElementAcross(mesh, 1) ? 0 : isOneElementAcross(mesh, 0) ? 1 : undefined;
}
