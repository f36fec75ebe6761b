import type { Dimension, Mesh, MeshRequest, MeshSource } from "../numerics/mesh/mesh.ts";
import { slicerOf } from "../numerics/mesh/slice.ts";
import { nodeModule } from "../numerics/support/node_module.ts";
import { host, HOST_VARIABLE } from "./host.js";
import { checkLeastSize, estimateSize } from "./size_estimate.ts";

/** What is known of a mesh before a run is built on it. */
export interface MeshSize {
  readonly dimension: Dimension;
  readonly cells: number;
  readonly regular?: boolean;
  /** Whether each rank can make its own slice. */
  readonly sliced?: boolean;
}

/** The memory that a process here can have. */
export function machineMemory(): number {
  // Without the launcher's permissions, only Node can tell the limit of this process's own control group.
  const ownLimit = Deno.env.has(HOST_VARIABLE) ? 0 : nodeModule("node:process").constrainedMemory();
  return Math.min(Deno.systemMemoryInfo().total, ownLimit || Infinity, host().memoryLimit ?? Infinity);
}

/** Refuses a file that is certain to be too large, as reading it could take minutes and all the memory. */
function checkFile(source: MeshSource, request: MeshRequest, isShared: boolean): void {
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
    machineMemory(),
    isShared,
  );
}

/**
 * A mesh's size. One that must be read to know is kept until it is asked for, and no longer. If the run `isShared` with
 * other machines, this one need only hold the mesh.
 */
export async function measureMesh(
  source: MeshSource,
  request: MeshRequest,
  isShared: boolean,
): Promise<[MeshSource, MeshSize]> {
  const estimate = source.estimate?.(request);
  if (estimate) return [source, { ...estimate, sliced: slicerOf(source) !== undefined }];
  checkFile(source, request, isShared);
  const kept: Mesh[] = [await source.build(request)], [{ dimension, cells: { length } }] = kept;
  return [{ ...source, build: () => kept.pop() ?? source.build(request) }, {
    dimension,
    cells: length / (dimension + 1),
  }];
}
