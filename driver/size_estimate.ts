import { InputError } from "../numerics/support/errors.ts";
import { HEAP_LIMIT_BYTES } from "../numerics/kernels/heap.ts";

/** The most nodes, and the most cells, that a mesh may have: their numbers have 32 bits. */
const MOST_ITEMS = 2_000_000_000;

/** What a run will need, known before anything is built. */
export interface SizeEstimate {
  readonly nodes: number;
  readonly cells: number;
  /** Over all ranks: what the kernels address. */
  readonly heapBytes: number;
  /** The part of that which has room for the whole mesh, but is touched only round the nodes that are limited. */
  readonly idleBytes: number;
  /** Over all ranks: the tables that JavaScript holds. */
  readonly tableBytes: number;
  /** Over all ranks, while they number the mesh. */
  readonly meshBytes: number;
  /** On rank 0 of several, while it makes a mesh that cannot be made in slices. */
  readonly wholeMeshBytes: number;
  /** On rank 0, while it gathers and writes the whole solution. */
  readonly outputBytes: number;
}

// By dimension and degree: the mean entries in a matrix row.
const ROW_LENGTH = [[3, 4, 5], [7, 11.5, 17], [15, 29, 48]];
// By dimension, fitted to measured peaks: what more an entry costs where the matrices do not repeat their rows.
const IRREGULAR_ENTRY_BYTES = [70, 70, 180];
const STATE_SIZED_FIELDS = 22;
/** By dimension: the sub-mesh's edges for each node. */
const EDGES = [1, 3, 7];
/** What Deno and the modules take before anything is built. */
const RUNTIME_BYTES = 110e6;

/**
 * Estimates a run with `width` numbers at each node. It may gather the solution for output, and have a regular grid. In r-z and on a mapped
 * mesh, every cell is uneven.
 */
export function estimateSize(
  dimension: number,
  degree: number,
  cells: number,
  width: number,
  { gathers = false, isGrid = false, isSliced = false, isUneven = false } = {},
): SizeEstimate {
  const nodes = cells * degree ** dimension / [1, 2, 6][dimension - 1];
  const cellSize =
    [degree + 1, (degree + 1) * (degree + 2) / 2, (degree + 1) * (degree + 2) * (degree + 3) / 6][dimension - 1];
  const rowLength = ROW_LENGTH[dimension - 1][degree - 1], matrices = rowLength * (4 + 8 * (dimension + 4));
  const stateBytes = 8 * (width + width % 2), fields = stateBytes * (STATE_SIZED_FIELDS + 2 * dimension) + 700;
  // The limiter's two transfers, its graph and its coefficients, and the matrices of the sub-mesh.
  const edges = EDGES[dimension - 1] * (2 * stateBytes + 70 + 16 * dimension + 16 * (dimension + 2));
  const perCell = 4 * cellSize * (cellSize + 1) + 8 * (dimension ** 2 + 2), ownBytes = isUneven ? 8 * cellSize ** 2 : 0;
  return {
    nodes,
    cells,
    heapBytes: nodes * (matrices + fields + edges) + cells * (perCell + ownBytes * (2 * dimension + 6)),
    idleBytes: nodes * (EDGES[dimension - 1] * (2 * stateBytes + 52 + 8 * dimension) + 2 * stateBytes),
    tableBytes: nodes * (200 * dimension + (isGrid ? 0 : IRREGULAR_ENTRY_BYTES[dimension - 1] * rowLength)),
    meshBytes: cells * (30 * (dimension + 1) + 12 * cellSize + ownBytes * (dimension + 3)) + nodes * 50,
    wholeMeshBytes: isSliced ? 0 : cells * 60 * (dimension + 1),
    outputBytes: gathers ? RUNTIME_BYTES + nodes * 100 * (width + 1) : 0,
  };
}

const SHRINK = "Use a smaller --nodes or a coarser mesh";

function gigabytes(bytes: number): string {
  return `${(bytes / 1e9).toLocaleString("en", { maximumSignificantDigits: 2 })} GB`;
}

/** The fewest ranks whose heaps can hold the run. */
export function fewestRanks({ heapBytes }: SizeEstimate): number {
  return Math.ceil(1.1 * heapBytes / HEAP_LIMIT_BYTES);
}

/** The peak memory on a machine that has `ranksHere` of the `ranks`. */
export function bytesNeeded(size: SizeEstimate, ranks: number, ranksHere: number): number {
  const each = (size.heapBytes - size.idleBytes + size.tableBytes + size.meshBytes) / ranks + RUNTIME_BYTES;
  return each * ranksHere + size.outputBytes + (ranks > 1 ? size.wholeMeshBytes : 0);
}

function refusal({ nodes }: SizeEstimate, bytes: number, qualifier: string, limit: string): InputError {
  return new InputError(
    `The run would have ${qualifier} ${Number(nodes.toPrecision(2)).toLocaleString("en")} nodes and need ` +
      `${qualifier} ${gigabytes(bytes)} of memory, but ${limit}.`,
  );
}

function checkTotals(size: SizeEstimate, bytes: number, memory: number, qualifier: string): void {
  if (Math.max(size.nodes, size.cells) > MOST_ITEMS) {
    throw refusal(size, bytes, qualifier, `the limit is ${MOST_ITEMS.toLocaleString("en")} nodes or cells. ${SHRINK}`);
  }
  if (bytes > memory) throw refusal(size, bytes, qualifier, `this machine has ${gigabytes(memory)}. ${SHRINK}, or MPI`);
}

/** Refuses a run that could not fit even if it were only this large. If it `isShared`, only its mesh must fit here. */
export function checkLeastSize(size: SizeEstimate, memory: number, isShared: boolean): void {
  checkTotals(size, isShared ? size.wholeMeshBytes : bytesNeeded(size, 1, 1), memory, "at least");
}

/** Refuses a run that cannot fit. `memory` is the machine's, and `ranksHere` of the `ranks` share it. */
export function checkSize(size: SizeEstimate, ranks: number, ranksHere: number, memory: number): void {
  const bytes = bytesNeeded(size, ranks, ranksHere), fewest = fewestRanks(size);
  checkTotals(size, bytes, memory, "about");
  if (ranks >= fewest) return;
  const limit = `the limit for one thread or rank is 4 GB. ${SHRINK}, or at least ${fewest} threads or ranks`;
  throw refusal(size, bytes, "about", limit);
}
