import { describePlace, InputError } from "../support/errors.ts";
import { findContacts } from "./contacts.ts";
import type { Mesh } from "./mesh.ts";
import { boundsOf } from "./simplex.ts";
import type { Topology } from "./topology.ts";

const MOST_PARTS_NAMED = 5;

function describeBounds(dimension: number, coordinates: Float64Array): string {
  return boundsOf(dimension, coordinates).map((ends, axis) => {
    const [low, high] = ends.map((value) => Number(value.toPrecision(6)));
    return low === high ? `${"xyz"[axis]} = ${low}` : `${"xyz"[axis]} from ${low} to ${high}`;
  }).join(", ");
}

/** For each vertex, the lowest one that cells and periodic seams join it to. */
function partOfVertices({ dimension, vertices, cells }: Mesh, { glued }: Topology): Int32Array {
  const parents = new Int32Array(vertices.length / dimension).map((_, vertex) => vertex);
  const rootOf = (vertex: number): number => {
    while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  const join = (one: number, other: number): void => {
    const a = rootOf(one), b = rootOf(other);
    parents[Math.max(a, b)] = Math.min(a, b);
  };
  for (let first = 0; first < cells.length; first += dimension + 1) {
    for (let k = 1; k <= dimension; k++) join(cells[first], cells[first + k]);
  }
  for (const { from, to } of glued) join(from[0], to[0]);
  return parents.map((_, vertex) => rootOf(vertex));
}

function describeParts(mesh: Mesh, topology: Topology): string[] {
  const { dimension, vertices, cells } = mesh, partOf = partOfVertices(mesh, topology);
  const cellCounts = new Int32Array(partOf.length);
  for (let first = 0; first < cells.length; first += dimension + 1) cellCounts[partOf[cells[first]]]++;
  const parts = partOf.filter((part, vertex) => part === vertex && cellCounts[part] > 0);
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
