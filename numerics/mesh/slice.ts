import { bytesOf, shareJson } from "../parallel/collectives.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { Blocks, shareRows, type Table } from "../parallel/route.ts";
import type { Mesh, MeshRequest, MeshSource } from "./mesh.ts";

/**
 * One rank's block of a mesh's vertices, and its block of the cells, with the whole mesh's vertex numbers. The boundaries,
 * seams and curves are whole on every rank. A lone rank's slice is the mesh.
 */
export interface MeshSlice extends Mesh {
  readonly vertexCount: number;
  readonly cellCount: number;
}

/** Makes a rank's slice without the rest of the mesh. */
export type Slicer = (request: MeshRequest, comm: Pick<Communicator, "rank" | "size">) => MeshSlice;

// Keyed by `build`: a copy of a source that is given another `build` makes another mesh.
const slicers = new WeakMap<MeshSource["build"], Slicer>();

/** The `build` of a source that can be made in slices. */
export function buildInSlices(slicer: Slicer): MeshSource["build"] {
  const build = (request: MeshRequest): Mesh => {
    const { vertexCount: _vertices, cellCount: _cells, ...mesh } = slicer(request, { rank: 0, size: 1 });
    return mesh;
  };
  slicers.set(build, slicer);
  return build;
}

/** How to make a source's slices, if they can be made apart. */
export function slicerOf({ build }: MeshSource): Slicer | undefined {
  return slicers.get(build);
}

/** A whole mesh as a lone rank's slice. A user's mesh may have plain lists. */
export function asSlice({ dimension, vertices, cells, boundaries, periodic, curves }: Mesh): MeshSlice {
  const whole = (list: ArrayLike<number>): Int32Array => list instanceof Int32Array ? list : Int32Array.from(list);
  return {
    dimension,
    vertices: vertices instanceof Float64Array ? vertices : Float64Array.from(vertices),
    cells: whole(cells),
    boundaries: boundaries.map(({ name, tag, facets }) => ({ name, tag, facets: whole(facets) })),
    periodic: periodic.map(whole),
    ...curves && { curves },
    vertexCount: vertices.length / dimension,
    cellCount: cells.length / (dimension + 1),
  };
}

/** One rank's slice of a mesh that it has whole. */
export function sliceOfWhole(mesh: Mesh, comm: Pick<Communicator, "rank" | "size">): MeshSlice {
  const whole = asSlice(mesh), { dimension: d } = whole;
  const vertices = new Blocks(comm, whole.vertexCount), cells = new Blocks(comm, whole.cellCount);
  return {
    ...whole,
    vertices: whole.vertices.subarray(vertices.first * d, vertices.end * d),
    cells: whole.cells.subarray(cells.first * (d + 1), cells.end * (d + 1)),
  };
}

/** The whole mesh, on every rank. Every rank must call it. */
export function joinSlices(comm: Communicator, slice: MeshSlice): Mesh {
  return { ...slice, vertices: shareRows(comm, slice.vertices), cells: shareRows(comm, slice.cells) };
}

/** Hands out the slices of a mesh that only rank 0 has. Every rank must call it. */
export function scatterMesh(comm: Communicator, mesh: Mesh | undefined): MeshSlice {
  const whole = mesh && asSlice(mesh);
  if (comm.size === 1) return whole!;
  const outline = whole && {
    ...whole,
    vertices: undefined,
    cells: undefined,
    boundaries: whole.boundaries.map(({ name, tag }) => ({ name, tag })),
    periodic: whole.periodic.map(() => 0),
    curves: whole.curves && {},
  };
  const { dimension, vertexCount, cellCount, boundaries, periodic, curves } = shareJson(comm, outline)[0]!;
  const blockOf = (table: Table | undefined, count: number, width: number): ArrayBufferLike =>
    comm.allToAll(Array.from({ length: table ? comm.size : 0 }, (_, rank) => {
      const { first, end } = new Blocks({ rank, size: comm.size }, count);
      return bytesOf(table!.subarray(first * width, end * width));
    }))[0].buffer;
  return {
    dimension,
    vertexCount,
    cellCount,
    vertices: new Float64Array(blockOf(whole?.vertices, vertexCount, dimension)),
    cells: new Int32Array(blockOf(whole?.cells, cellCount, dimension + 1)),
    boundaries: boundaries.map((group, k) => ({
      ...group,
      facets: shareRows(comm, whole?.boundaries[k].facets ?? new Int32Array(0)),
    })),
    periodic: periodic.map((_, k) => shareRows(comm, whole?.periodic[k] ?? new Int32Array(0))),
    ...curves && {
      curves: {
        shifts: shareRows(comm, whole?.curves?.shifts ?? new Float64Array(0)),
        arcs: shareRows(comm, whole?.curves?.arcs ?? new Float64Array(0)),
      },
    },
  };
}
