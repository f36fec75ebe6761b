import { InputError } from "../support/errors.ts";
import type { Mesh } from "./mesh.ts";
import { findOuterFaces } from "./outer_faces.ts";
import { simplexGeometry } from "./simplex.ts";
import { TupleTable } from "./tuple_table.ts";

/** A boundary as faces of cells. Face `cell * (dimension + 1) + k` is the one opposite the cell's vertex k. */
export interface FaceGroup {
  /** The name that boundary plugins choose it by. */
  readonly name: string;
  /** The Gmsh physical number, if there is one. */
  readonly tag?: number;
  /** The faces. */
  readonly faces: Int32Array;
}

/** The outside of a mesh. */
export interface Topology {
  /** The true boundaries: every outer face that is not on a periodic seam is in at least one. */
  readonly boundaries: readonly FaceGroup[];
  /** The facets glued by periodicity: their vertices, and the images in the same order. */
  readonly glued: readonly { from: number[]; to: number[] }[];
  /** Every face with a cell on one side only, whether it is glued or not. */
  readonly outerFaces: Int32Array;
  /** The size of the domain. */
  readonly volume: number;
}

/** The vertices of a face, in its cell's order. */
export function verticesOfFace({ dimension, cells }: Pick<Mesh, "dimension" | "cells">, face: number): number[] {
  const first = face - face % (dimension + 1), vertices: number[] = [];
  for (let at = first; at <= first + dimension; at++) if (at !== face) vertices.push(cells[at]);
  return vertices;
}

/** Sorts the faces on the outside of a mesh into periodic seams and boundaries. The mesh needs only their cells. */
export function sortOuterFaces(mesh: Mesh, faces: Int32Array): Pick<Topology, "boundaries" | "glued"> {
  const { dimension, cells } = mesh, facetCorners = [0, 1, 2].slice(0, dimension), scratch = new Float64Array(9);
  const table = new TupleTable(faces.length), facets = Array.from(faces, (face) => verticesOfFace(mesh, face));
  for (const facet of facets) table.findCorners(facet, 0, facetCorners, true);
  const sideOf = (facet: number, vertices: number[]): number =>
    Math.sign(simplexGeometry(dimension, mesh.vertices, [...vertices, cells[faces[facet]]], 0, scratch, 0));

  const glued: Topology["glued"][number][] = [], isOnSeam = new Uint8Array(faces.length);
  for (const pairs of mesh.periodic) {
    const imageOf = new Map<number, number>();
    for (let i = 0; i < pairs.length; i += 2) imageOf.set(pairs[i], pairs[i + 1]);
    facets.forEach((from, facet) => {
      if (!from.every((vertex) => imageOf.has(vertex))) return;
      const to = from.map((vertex) => imageOf.get(vertex)!), image = table.findCorners(to, 0, facetCorners);
      // Gmsh also uses periodicity to copy a mesh between two walls that face the same way, such as two holes.
      if (image < 0 || sideOf(facet, from) === sideOf(image, to)) return;
      glued.push({ from, to });
      isOnSeam[facet] = isOnSeam[image] = 1;
    });
  }
  const isTaken = isOnSeam.slice();
  const boundaries: FaceGroup[] = mesh.boundaries.map(({ name, tag, facets }) => {
    const members = new Set<number>();
    for (let at = 0; at < facets.length; at += dimension) {
      const facet = table.findCorners(facets, at, facetCorners);
      if (facet >= 0 && !isOnSeam[facet]) members.add(faces[facet]), isTaken[facet] = 1;
    }
    return { name, tag, faces: Int32Array.from(members) };
  });
  boundaries.push({ name: "unnamed", faces: faces.filter((_, facet) => !isTaken[facet]) });
  return { boundaries: boundaries.filter(({ faces }) => faces.length > 0), glued };
}

/** Checks the cells, and finds the boundaries and the periodic seams. */
export function analyseTopology(mesh: Mesh): Topology {
  if (mesh.cells.length === 0) throw new InputError("The mesh has no cells.");
  const outside = findOuterFaces(mesh);
  return { ...outside, ...sortOuterFaces(mesh, outside.outerFaces) };
}
