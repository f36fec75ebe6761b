import { describePlace, InputError } from "../support/errors.ts";
import type { Mesh } from "./mesh.ts";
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

// A cell this much flatter than it is long has a volume made of round-off.
const FLATTEST = 1e-10;

function placeOfCell({ dimension, vertices, cells }: Mesh, cell: number): string {
  const corners = Array.from(cells.subarray(cell * (dimension + 1), (cell + 1) * (dimension + 1)));
  const mean = (axis: number): number => corners.reduce((sum, v) => sum + vertices[v * dimension + axis], 0);
  return describePlace(Array.from({ length: dimension }, (_, axis) => mean(axis) / corners.length));
}

function signedVolumes(mesh: Mesh): Float64Array {
  const { dimension, vertices, cells } = mesh, corners = dimension + 1;
  const volumes = new Float64Array(cells.length / corners), gradients = new Float64Array(9);
  for (let cell = 0; cell < volumes.length; cell++) {
    volumes[cell] = simplexGeometry(dimension, vertices, cells, cell * corners, gradients, 0);
    let length = 0, steepest = 0;
    for (let k = 0; k < dimension; k++) {
      for (let axis = 0; axis < dimension; axis++) {
        const from = vertices[cells[cell * corners] * dimension + axis];
        length = Math.max(length, Math.abs(vertices[cells[cell * corners + k + 1] * dimension + axis] - from));
        steepest = Math.max(steepest, Math.abs(gradients[k * dimension + axis]));
      }
    }
    if (!(length * steepest < 1 / FLATTEST)) {
      throw new InputError(
        `Cell ${cell + 1} of the mesh, at ${placeOfCell(mesh, cell)}, is degenerate: it has no ` +
          `${["length", "area", "volume"][dimension - 1]}. Remove it or mesh the domain again.`,
      );
    }
  }
  return volumes;
}

/** Which way the cell lies from its face, as a sign that two cells on opposite sides never share. */
function sideOfFace(cells: Int32Array, at: number, opposite: number, corners: number[], volume: number): number {
  let swaps = opposite + (volume < 0 ? 1 : 0);
  for (let a = 1; a < corners.length; a++) {
    for (let b = 0; b < a; b++) if (cells[at + corners[b]] > cells[at + corners[a]]) swaps++;
  }
  return 1 << (swaps & 1);
}

/** Checks the cells, and finds the boundaries and the periodic seams. */
export function analyseTopology(mesh: Mesh): Topology {
  const { dimension, cells } = mesh, corners = dimension + 1;
  if (cells.length === 0) throw new InputError("The mesh has no cells.");
  const volumes = signedVolumes(mesh);
  const all = Array.from({ length: corners }, (_, k) => k);
  const faceCorners = all.map((opposite) => all.filter((k) => k !== opposite));

  const table = new TupleTable(cells.length);
  const faceOfFacet = new Int32Array(cells.length), sidesTaken = new Uint8Array(cells.length);
  for (let cell = 0; cell < volumes.length; cell++) {
    for (let k = 0; k < corners; k++) {
      const facet = table.findCorners(cells, cell * corners, faceCorners[k], true);
      const side = sideOfFace(cells, cell * corners, k, faceCorners[k], volumes[cell]);
      if (sidesTaken[facet] & side) {
        throw new InputError(
          `Cells of the mesh overlap at ${placeOfCell(mesh, cell)}: two lie on the same side of a shared face. ` +
            "Remove repeated or folded cells, or mesh the domain again.",
        );
      }
      sidesTaken[facet] |= side;
      faceOfFacet[facet] = cell * corners + k;
    }
  }
  const outer = new Set<number>();
  for (let facet = 0; facet < table.size; facet++) if (sidesTaken[facet] !== 3) outer.add(facet);

  const facetCorners = faceCorners[dimension], scratch = new Float64Array(9);
  const glued: Topology["glued"][number][] = [], onSeam = new Set<number>();
  for (const pairs of mesh.periodic) {
    const imageOf = new Map<number, number>();
    for (let i = 0; i < pairs.length; i += 2) imageOf.set(pairs[i], pairs[i + 1]);
    for (const facet of outer) {
      const face = faceOfFacet[facet], opposite = face % corners;
      const from = faceCorners[opposite].map((k) => cells[face - opposite + k]);
      if (!from.every((vertex) => imageOf.has(vertex))) continue;
      const to = from.map((vertex) => imageOf.get(vertex)!);
      const image = table.findCorners(to, 0, facetCorners);
      if (!outer.has(image)) continue;
      const sideOf = (face: number, vertices: number[]): number =>
        Math.sign(simplexGeometry(dimension, mesh.vertices, Int32Array.of(...vertices, cells[face]), 0, scratch, 0));
      // Gmsh also uses periodicity to copy a mesh between two walls that face the same way, such as two holes.
      if (sideOf(face, from) === sideOf(faceOfFacet[image], to)) continue;
      glued.push({ from, to });
      onSeam.add(facet).add(image);
    }
  }
  const open = outer.difference(onSeam), unnamed = new Set(open);
  const facesOf = (facets: Set<number>): Int32Array => Int32Array.from(facets, (facet) => faceOfFacet[facet]);
  const boundaries: FaceGroup[] = mesh.boundaries.map(({ name, tag, facets }) => {
    const members = new Set<number>();
    for (let at = 0; at < facets.length; at += dimension) {
      const facet = table.findCorners(facets, at, facetCorners);
      if (open.has(facet)) members.add(facet);
      unnamed.delete(facet);
    }
    return { name, tag, faces: facesOf(members) };
  });
  boundaries.push({ name: "unnamed", faces: facesOf(unnamed) });
  return {
    boundaries: boundaries.filter(({ faces }) => faces.length > 0),
    glued,
    outerFaces: facesOf(outer),
    volume: sumOfSizes(volumes),
  };
}

function sumOfSizes(values: Float64Array): number {
  let sum = 0, lost = 0;
  for (let i = 0; i < values.length; i++) {
    const term = Math.abs(values[i]) - lost, next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return sum;
}
