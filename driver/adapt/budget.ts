// Keeps an adaptive mesh within the nodes that the user allows, and that the machine can hold.
import type { Simulation } from "../../core/plugin.ts";
import { numberNodes } from "../../numerics/fem/numbering.ts";
import { isAllUneven } from "../../numerics/fem/space.ts";
import { HEAP_LIMIT_BYTES } from "../../numerics/kernels/heap.ts";
import { reduceNumber } from "../../numerics/parallel/collectives.ts";
import type { Hierarchy } from "../../numerics/refinement/hierarchy.ts";
import { leafCells } from "../../numerics/refinement/leaf_mesh.ts";
import { type Demand, refinedFor, topLevel } from "../../numerics/refinement/marking.ts";
import { machineMemory } from "../mesh_size.ts";
import { bytesNeeded, estimateSize } from "../size_estimate.ts";

/** Wishes are lowered by whole numbers of these parts of a level. */
const PARTS = 16;
/** The share of a rank's addresses that a mesh may be expected to fill. */
const FULLEST_HEAP = 0.8;
/** No mesh has more cells for each node than this. */
const MOST_CELLS_PER_VERTEX = [1, 2, 8];

/** A hierarchy, the levels by which the wishes were lowered to get it, and what would have been too little otherwise. */
export interface Affordable {
  readonly hierarchy: Hierarchy;
  readonly relief: number;
  readonly limit: "memory" | "nodes";
}

let memory: number | undefined;

/** The most cells that fit, with the old mesh's simulation beside the new one's. Every rank must call it. */
function cellsThatFit({ space, layout, comm }: Simulation): number {
  const cells = 1e8,
    size = estimateSize(space.dimension, space.degree, cells, layout.width, { isUneven: isAllUneven(space) });
  const here = comm.kind === "mpi" ? 1 : comm.size,
    byHeap = FULLEST_HEAP * HEAP_LIMIT_BYTES * comm.size / size.heapBytes;
  const byMemory = (memory ??= machineMemory()) / (2 * bytesNeeded(size, comm.size, here));
  return reduceNumber(comm, cells * Math.min(byHeap, byMemory), "min");
}

/** Whether a hierarchy has at most so many nodes, even with their periodic images. */
function hasAtMost({ space: { element } }: Simulation, hierarchy: Hierarchy, nodes: number): boolean {
  if (hierarchy.leafCount * element.size <= nodes) return true;
  return numberNodes({ ...hierarchy, cells: leafCells(hierarchy) }, { glued: [] }, element).pointOfNode.length <= nodes;
}

/**
 * The hierarchy that some demands ask for. If that is too large, all wishes are lowered alike, by as little as
 * will do. Every rank must call it.
 */
export function affordable(
  sim: Simulation,
  old: Hierarchy,
  demands: readonly Demand[],
): Affordable {
  const { scenario: { adapt: finest = 0, maxNodes = Infinity }, space: { dimension, degree } } = sim;
  const byNodes = maxNodes * MOST_CELLS_PER_VERTEX[dimension - 1] / degree ** dimension, byMemory = cellsThatFit(sim);
  const mostCells = Math.min(byNodes, byMemory), limit = byMemory < byNodes ? "memory" : "nodes";
  function attempt(parts: number): Hierarchy | undefined {
    const hierarchy = refinedFor(old, demands, finest, { relief: parts / PARTS, mostCells });
    return hierarchy && hierarchy.leafCount <= mostCells && hasAtMost(sim, hierarchy, maxNodes) ? hierarchy : undefined;
  }
  let hierarchy = attempt(0);
  if (hierarchy) return { hierarchy, relief: 0, limit };
  let tooFew = 0,
    enough = PARTS * Math.max(...demands.map(({ wishes }) => topLevel(wishes, Infinity, 0)));
  while (enough - tooFew > 1) {
    const parts = (tooFew + enough) >> 1, trial = attempt(parts);
    if (trial) hierarchy = trial, enough = parts;
    else tooFew = parts;
  }
  return {
    hierarchy: hierarchy ?? refinedFor(old, [], finest)!,
    relief: enough / PARTS,
    limit,
  };
}
