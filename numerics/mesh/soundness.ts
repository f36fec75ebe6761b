import { compiled } from "../kernels/compiled.ts";
import { describePlace, InputError } from "../support/errors.ts";
import { findContacts } from "./contacts.ts";
import { rootOf } from "./disjoint_sets.ts";
import type { Mesh, MeshSource } from "./mesh.ts";
import { boundsOf } from "./simplex.ts";
import type { Topology } from "./topology.ts";

const MOST_PARTS_NAMED = 5;

// Keyed by `build`: a copy of a source that is given another `build` makes another mesh.
const soundBuilds = new WeakSet<MeshSource["build"]>();

/** Marks a source whose meshes are sound by construction. */
export function vouchedFor(source: MeshSource): MeshSource {
  soundBuilds.add(source.build);
  return source;
}

/** Whether a source's meshes need no `checkSoundness`. */
export function isVouchedFor({ build }: MeshSource): boolean {
  return soundBuilds.has(build);
}

function describeBounds(dimension: number, coordinates: Float64Array): string {
  return boundsOf(dimension, coordinates).map((ends, axis) => {
    const [low, high] = ends.map((value) => Number(value.toPrecision(6)));
    return low === high ? `${"xyz"[axis]} = ${low}` : `${"xyz"[axis]} from ${low} to ${high}`;
  }).join(", ");
}

function join(parents: Int32Array, one: number, other: number): void {
  const a = rootOf(parents, one), b = rootOf(parents, other);
  parents[Math.max(a, b)] = Math.min(a, b);
}

/** The parts that cells and pairs of vertices join, each named by its lowest vertex, and their numbers of cells. */
const findParts = compiled(
  function findParts({ dimension, cells }: Mesh, vertexCount: number, pairs: Int32Array) {
    const partOf = new Int32Array(vertexCount),
      cellCounts = new Int32Array(vertexCount),
      parts = new Int32Array(vertexCount);
    for (let vertex = 0; vertex < vertexCount; vertex++) partOf[vertex] = vertex;
    for (let first = 0; first < cells.length; first += dimension + 1) {
      for (let k = 1; k <= dimension; k++) join(partOf, cells[first], cells[first + k]);
    }
    for (let k = 0; k < pairs.length; k += 2) join(partOf, pairs[k], pairs[k + 1]);
    for (let vertex = 0; vertex < vertexCount; vertex++) partOf[vertex] = partOf[partOf[vertex]];
    for (let first = 0; first < cells.length; first += dimension + 1) cellCounts[partOf[cells[first]]]++;
    let count = 0;
    for (let vertex = 0; vertex < vertexCount; vertex++) if (cellCounts[vertex] > 0) parts[count++] = vertex;
    return { partOf, cellCounts, parts: parts.subarray(0, count) };
  },
  () => [join, rootOf],
);

function describeParts(mesh: Mesh, { glued }: Topology): string[] {
  const { dimension, vertices } = mesh, pairs = Int32Array.from(glued.flatMap(({ from, to }) => [from[0], to[0]]));
  const { partOf, cellCounts, parts } = findParts(mesh, vertices.length / dimension, pairs);
  if (parts.length === 1) return [];
  const named = [...parts.sort((a, b) => cellCounts[b] - cellCounts[a]).subarray(0, MOST_PARTS_NAMED)].map((part) => {
    const own = vertices.filter((_, at) => partOf[Math.floor(at / dimension)] === part);
    return `${cellCounts[part]} ${cellCounts[part] === 1 ? "cell" : "cells"} with ${describeBounds(dimension, own)}`;
  });
  if (parts.length > named.length) named.push(`${parts.length - named.length} more`);
  return [
    `The mesh has ${parts.length} parts that share no node, so nothing passes between them: ${named.join("; ")}.`,
  ];
}

/** Refuses a mesh that covers a place twice. Returns warnings of parts that touch without being joined, or are apart. */
export function checkSoundness(mesh: Mesh, topology: Topology): string[] {
  const { overlap, touches } = findContacts(mesh, topology.outerFaces), { dimension } = mesh;
  if (overlap) {
    throw new InputError(
      `Parts of the mesh overlap at ${
        describePlace(overlap)
      }, where two gases would run on top of each other. In the ` +
        "geometry, cut one out of the other (BooleanDifference) or join them (BooleanFragments), and mesh it again.",
    );
  }
  const slit = touches.length === 0 ? [] : [
    `Parts of the mesh touch without sharing nodes, at ${
      describeBounds(dimension, Float64Array.from(touches.flat()))
    }. ` +
    "That is a boundary on both sides, like a thin plate. If none is meant, join the parts in the geometry " +
    "(Coherence or BooleanFragments) and mesh it again.",
  ];
  return [...slit, ...describeParts(mesh, topology)];
}
