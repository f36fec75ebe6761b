import { join } from "node:path";
import { buildSpace, type Space } from "../../../numerics/fem/space.ts";
import { parseGmsh } from "../../../numerics/mesh/gmsh/parse.ts";
import type { Mesh, MeshSource } from "../../../numerics/mesh/mesh.ts";
import { scatterMesh, slicerOf } from "../../../numerics/mesh/slice.ts";
import { box, interval, rectangle, strip } from "../../../numerics/mesh/structured.ts";
import type { Communicator } from "../../../numerics/parallel/communicator.ts";
import { noise } from "../../../numerics/support/noise.ts";

const x = [0, 1] as const, y = [-1, 0.5] as const, z = [2, 3] as const;
const GRIDS: Record<string, [MeshSource, blocks: number]> = {
  "interval": [interval({ x }), 7],
  "ring": [interval({ x, periodic: ["x"] }), 9],
  "strip": [strip({ x }), 6],
  "channel": [rectangle({ x, y, periodic: ["x"] }), 5],
  "torus": [rectangle({ x, y, periodic: ["x", "y"], diagonals: "parallel" }), 2],
  "box": [box({ x, y, z }), 2],
  "periodic box": [box({ x, y, z, periodic: ["x", "y", "z"] }), 3],
};
const FILES = ["channel-4.1.msh", "cube-4.1.msh", "unjoined.msh"];

/** The same mesh with its vertices and cells in a random order. */
function shuffled(mesh: Mesh): Mesh {
  const d = mesh.dimension;
  const order = (count: number) =>
    [...Array(count).keys()].sort((a, b) => noise({ x: a, y: 0, z: 0 }) - noise({ x: b, y: 0, z: 0 }));
  const old = order(mesh.vertices.length / d),
    renumbered = (list: Int32Array) => list.map((vertex) => old.indexOf(vertex));
  return {
    dimension: d,
    vertices: Float64Array.from(old.flatMap((vertex) => [...mesh.vertices.subarray(vertex * d, (vertex + 1) * d)])),
    cells: renumbered(
      Int32Array.from(
        order(mesh.cells.length / (d + 1)).flatMap((
          cell,
        ) => [...mesh.cells.subarray(cell * (d + 1), (cell + 1) * (d + 1))]),
      ),
    ),
    boundaries: mesh.boundaries.slice(1).map((group) => ({ ...group, facets: renumbered(group.facets) })),
    periodic: mesh.periodic.map(renumbered),
  };
}

/** This rank's space on each of many small meshes, made in slices or handed out. */
export function spaces(comm: Communicator, degree: number): Record<string, Omit<Space, "element">> {
  const scattered = (make: () => Mesh) => scatterMesh(comm, comm.rank === 0 ? make() : undefined);
  const slices = [
    ...Object.entries(GRIDS).flatMap(([name, [source, blocks]]) => {
      const request = { nodes: blocks * degree, degree, directory: "." };
      return [[name, slicerOf(source)!(request, comm)], [
        `shuffled ${name}`,
        scattered(() => shuffled(source.build(request) as Mesh)),
      ]] as const;
    }),
    ...FILES.map((name) =>
      [
        name,
        scattered(() => parseGmsh(Deno.readFileSync(join(import.meta.dirname!, "../mesh/fixtures", name)), name)),
      ] as const
    ),
  ];
  return Object.fromEntries(slices.map(([name, slice]) => {
    const { element: _, ...space } = buildSpace(slice, degree, comm);
    return [name, space];
  }));
}
