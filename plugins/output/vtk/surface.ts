import type { Snapshot, SnapshotField } from "../../../toolkit.ts";
import { storedArrays } from "./arrays.ts";
import { linearCells } from "./cells.ts";

/** The faces of a positively oriented tetrahedron, counterclockwise as seen from outside. */
const OUTWARD_FACES = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]];

/** What can be seen of a snapshot. */
export interface Surface {
  /** The points, then each field, as VTK stores them. */
  readonly arrays: readonly SnapshotField[];
  /** Two points for each line in 1D, otherwise three for each triangle. */
  readonly connectivity: Int32Array;
}

/** The cells themselves in 1D and 2D; in 3D the outer triangles, facing outward, with only their points. */
export function visibleSurface(snapshot: Snapshot): Surface {
  const arrays = storedArrays(snapshot), { connectivity } = linearCells(snapshot.mesh);
  if (snapshot.mesh.dimension < 3) return { arrays, connectivity };
  const faces = outerFaces(connectivity, snapshot.mesh.points.length / 3);
  const kept = [...new Set(faces)], renumbered = new Map(kept.map((point, index) => [point, index]));
  return {
    connectivity: Int32Array.from(faces, (point) => renumbered.get(point)!),
    arrays: arrays.map(({ name, components, values }) => ({
      name,
      components,
      values: new Float64Array(kept.length * components).map((_, i) =>
        values[kept[Math.floor(i / components)] * components + i % components]
      ),
    })),
  };
}

/** An inner face comes twice, in opposite senses, and the two cancel. */
function outerFaces(tetrahedra: Int32Array, pointCount: number): number[] {
  // For each point, the other two corners of the unmatched faces whose lowest corner it is.
  const open: number[][] = Array.from({ length: pointCount }, () => []);
  for (let first = 0; first < tetrahedra.length; first += 4) {
    for (const face of OUTWARD_FACES) {
      let a = tetrahedra[first + face[0]], b = tetrahedra[first + face[1]], c = tetrahedra[first + face[2]];
      while (a > b || a > c) [a, b, c] = [b, c, a];
      const pairs = open[a];
      let i = 0;
      while (i < pairs.length && (pairs[i] !== c || pairs[i + 1] !== b)) i += 2;
      if (i === pairs.length) pairs.push(b, c);
      else pairs.copyWithin(i, -2).length -= 2;
    }
  }
  const faces: number[] = [];
  open.forEach((pairs, a) => {
    for (let i = 0; i < pairs.length; i += 2) faces.push(a, pairs[i], pairs[i + 1]);
  });
  return faces;
}
