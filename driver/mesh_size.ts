import process from "node:process";
import type { Dimension, Mesh, MeshRequest, MeshSource } from "../numerics/mesh/mesh.ts";
import { host } from "./host.js";
import { checkLeastSize, estimateSize } from "./size_estimate.ts";

/** The memory that a process here can have. */
export function machineMemory(): number {
  return Math.min(
    Deno.systemMemoryInfo().total,
    process.constrainedMemory() || Infinity,
    host().memoryLimit ?? Infinity,
  );
}

/** Refuses a file that is certain to be too large, as reading it could take minutes and all the memory. */
function checkFile(source: MeshSource, request: MeshRequest, mpi: boolean): void {
  const elements = source.declaredElements?.(request), { degree } = request;
  if (elements === undefined) return;
  // Up to half may be boundary facets or repeats, and no cell brings fewer nodes than a tetrahedron.
  const byElements = estimateSize(3, degree, elements / 2, 1).nodes;
  // With about an element for each node, the cells are straight and the nodes are vertices. With more, it is not 1D.
  const listed = source.declaredNodes?.(request) ?? 0, elementsPerNode = elements / listed;
  const byVertices = elementsPerNode > 0.95 ? listed * degree ** (elementsPerNode > 1.5 ? 2 : 1) : 0;
  const nodes = Math.max(byElements, byVertices);
  checkLeastSize(
    estimateSize(2, degree, 2 * nodes / degree ** 2, 1, { isGrid: true }),
    mpi ? Infinity : machineMemory(),
  );
}

/** A mesh's dimension and cells. One that must be read to know is kept until it is asked for, and no longer. */
export async function measureMesh(
  source: MeshSource,
  request: MeshRequest,
  mpi: boolean,
): Promise<[MeshSource, { dimension: Dimension; cells: number; regular?: boolean }]> {
  const estimate = source.estimate?.(request);
  if (estimate) return [source, estimate];
  checkFile(source, request, mpi);
  const kept: Mesh[] = [await source.build(request)], [{ dimension, cells: { length } }] = kept;
  return [{ ...source, build: () => kept.pop() ?? source.build(request) }, {
    dimension,
    cells: length / (dimension + 1),
  }];
}
