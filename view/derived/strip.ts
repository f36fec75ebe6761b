import type { SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import { simplexGeometry } from "../../numerics/mesh/simplex.ts";
import { meshBounds } from "./geometry.ts";

/** A rectangle with fewer times its width in length may be a coarse 2D mesh that has been refined in places. */
const SHORTEST_REFINED = 8;

function areaOf({ points, cells }: SnapshotMesh): number {
  const gradients = new Float64Array(4);
  let area = 0;
  for (let first = 0; first < cells.length; first += 3) {
    area += Math.abs(simplexGeometry(2, points, cells, first, gradients, 0));
  }
  return area;
}

/** The share of the elements that are at least so wide along an axis. */
function spanningShare(
  { points, elements, lattice: { length: size } }: SnapshotMesh,
  axis: number,
  width: number,
): number {
  let count = 0;
  for (let first = 0; first < elements.length; first += size) {
    let low = Infinity, high = -Infinity;
    for (let k = 0; k < size; k++) {
      low = Math.min(low, points[2 * elements[first + k] + axis]);
      high = Math.max(high, points[2 * elements[first + k] + axis]);
    }
    if (high - low >= width) count++;
  }
  return count * size / elements.length;
}

/** The long axis of a 2D mesh that is one element across: everywhere, or in a long rectangle, wherever it is unrefined. */
export function stripAxis(mesh: SnapshotMesh): 0 | 1 | undefined {
  const sides = meshBounds(mesh).map(([low, high]) => high - low);
  return ([0, 1] as const).find((along) => {
    const length = sides[along], width = sides[1 - along], share = spanningShare(mesh, 1 - along, 0.99 * width);
    return share === 1 || (share > 0 && length >= SHORTEST_REFINED * width && areaOf(mesh) > 0.9999 * length * width);
  });
}
