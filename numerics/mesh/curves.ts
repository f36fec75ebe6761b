// A user's mesh source may take a built-in mesh and move or renumber its vertices. Its curves then no longer fit.
import type { Curves, Mesh } from "./mesh.ts";

const fingerprints = new WeakMap<Curves, number>();

function fingerprintOf(vertices: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < vertices.length; k++) sum += vertices[k] * (1 + k % 97);
  return sum;
}

/** The curves of a mesh with these vertices, to be spread into it. There are none if both tables are empty. */
export function curvesOn(
  vertices: Float64Array,
  { shifts = [], arcs = [] }: Partial<Record<keyof Curves, readonly number[]>>,
): Pick<Mesh, "curves"> {
  if (shifts.length + arcs.length === 0) return {};
  const curves = { shifts: Float64Array.from(shifts), arcs: Float64Array.from(arcs) };
  fingerprints.set(curves, fingerprintOf(vertices));
  return { curves };
}

/** The same mesh, but straight and with a notice if its curves were made for other vertices. */
export function withFittingCurves(mesh: Mesh): Mesh {
  if (!mesh.curves || fingerprints.get(mesh.curves) === fingerprintOf(mesh.vertices)) return mesh;
  const notice =
    "The mesh's vertices have been changed, so its curved cells were straightened. To keep them, move it with mapped().";
  return { ...mesh, curves: undefined, notices: [...mesh.notices ?? [], notice] };
}
