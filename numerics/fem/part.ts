// One rank's part of a numbered mesh, and the order in which it stores its nodes, cells and points.
import { compiled } from "../kernels/compiled.ts";
import { positionsIn, renumbered, renumberInPlace, selectRows } from "../linalg/tables.ts";
import type { HaloLink } from "../parallel/communicator.ts";
import { cellGraph } from "./graph.ts";
import type { Numbering } from "./numbering.ts";
import { localityOrder } from "./sweep_order.ts";

/** In the numbers of its piece: the cells that touch a rank's nodes, and the nodes that it trades with each other rank. */
export interface Part {
  readonly owned: Int32Array;
  readonly cells: Int32Array;
  /** `size` nodes for each of the cells. */
  readonly cellNodes: Int32Array;
  readonly size: number;
  readonly borders: readonly { rank: number; send: Int32Array; receive: Int32Array }[];
}

/** A rank's nodes, the cells that touch them, and those of the cells that also touch another rank's. */
const sortOut = compiled(function sortOut(cellNodes: Int32Array, size: number, owners: Int32Array, rank: number) {
  const cellCount = cellNodes.length / size | 0, cells = new Int32Array(cellCount), mixed = new Int32Array(cellCount);
  let count = 0, mixedCount = 0, ownedCount = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    let mine = 0;
    for (let at = cell * size; at < (cell + 1) * size; at++) mine += Number(owners[cellNodes[at]] === rank);
    if (mine > 0) cells[count++] = cell;
    if (mine > 0 && mine < size) mixed[mixedCount++] = cell;
  }
  const owned = new Int32Array(owners.length);
  for (let node = 0; node < owners.length; node++) if (owners[node] === rank) owned[ownedCount++] = node;
  return {
    owned: owned.subarray(0, ownedCount),
    cells: cells.subarray(0, count),
    mixed: mixed.subarray(0, mixedCount),
  };
});

export function findPart({ cellPoints, nodeOfPoint }: Numbering, size: number, owners: Int32Array, rank: number): Part {
  const cellNodes = renumbered(cellPoints, nodeOfPoint),
    { owned, cells, mixed } = sortOut(cellNodes, size, owners, rank);
  const shared = new Map<number, { send: Set<number>; receive: Set<number> }>();
  for (const cell of mixed) {
    const nodes = cellNodes.subarray(cell * size, (cell + 1) * size);
    for (const ghost of nodes) {
      if (owners[ghost] === rank) continue;
      if (!shared.has(owners[ghost])) shared.set(owners[ghost], { send: new Set(), receive: new Set() });
      const { send, receive } = shared.get(owners[ghost])!;
      receive.add(ghost);
      for (const node of nodes) if (owners[node] === rank) send.add(node);
    }
  }
  const borders = [...shared].sort(([a], [b]) => a - b).map(([other, { send, receive }]) => (
    { rank: other, send: Int32Array.from(send).sort(), receive: Int32Array.from(receive).sort() }
  ));
  const hasAll = cells.length * size === cellNodes.length;
  return { owned, cells, cellNodes: hasAll ? cellNodes : selectRows(cellNodes, size, cells), size, borders };
}

/** The coordinates of some nodes. */
export function placesOf({ points, pointOfNode }: Numbering, dimension: number, nodes: Int32Array): Float64Array {
  return selectRows(points, dimension, selectRows(pointOfNode, 1, nodes));
}

/** The part's nodes: its own in a sweep that keeps neighbours close in memory, and then the ghosts, rank by rank. */
export function orderNodes(
  { owned, cellNodes, size, borders }: Part,
  numbering: Numbering,
  dimension: number,
  sweepAxis?: number,
): Int32Array {
  const nodes = new Int32Array(borders.reduce((total, { receive }) => total + receive.length, owned.length));
  let filled = 0;
  for (const list of [owned, ...borders.map(({ receive }) => receive)]) {
    nodes.set(list, filled);
    filled += list.length;
  }
  const isAll = owned.length === numbering.pointOfNode.length;
  const localCells = isAll ? cellNodes : renumbered(cellNodes, positionsIn(nodes, numbering.pointOfNode.length));
  const graph = cellGraph(localCells, size, owned.length, nodes.length);
  const order = localityOrder(graph, dimension, placesOf(numbering, dimension, nodes), sweepAxis);
  nodes.set(renumberInPlace(order, owned));
  return nodes;
}

/** The part's cells: first those whose first node it owns, in the order of those nodes. */
export const orderCells = compiled(function orderCells(
  { cells, cellNodes, size }: Part,
  owned: number,
  localOf: Int32Array,
): { cellIds: Int32Array; cellNodes: Int32Array; ownedCells: number } {
  const next = new Int32Array(owned + 2);
  for (let cell = 0; cell < cells.length; cell++) next[Math.min(localOf[cellNodes[cell * size]], owned) + 1]++;
  for (let node = 0; node < owned; node++) next[node + 1] += next[node];
  const ownedCells = next[owned], cellIds = new Int32Array(cells.length), ordered = new Int32Array(cellNodes.length);
  for (let cell = 0; cell < cells.length; cell++) {
    const to = next[Math.min(localOf[cellNodes[cell * size]], owned)]++;
    cellIds[to] = cells[cell];
    for (let a = 0; a < size; a++) ordered[to * size + a] = localOf[cellNodes[cell * size + a]];
  }
  return { cellIds, cellNodes: ordered, ownedCells };
});

/** The points of some cells, numbered in the order in which the cells use them. */
export const orderPoints = compiled(function orderPoints(
  { cellPoints }: Numbering,
  pointCount: number,
  size: number,
  cellIds: Int32Array,
): { cellPoints: Int32Array; pointIds: Int32Array } {
  const localOf = new Int32Array(pointCount).fill(-1), used = new Int32Array(pointCount);
  const ordered = new Int32Array(cellIds.length * size);
  let count = 0;
  for (let cell = 0; cell < cellIds.length; cell++) {
    for (let a = 0; a < size; a++) {
      const point = cellPoints[cellIds[cell] * size + a];
      if (localOf[point] < 0) used[localOf[point] = count++] = point;
      ordered[cell * size + a] = localOf[point];
    }
  }
  return { cellPoints: ordered, pointIds: used.subarray(0, count) };
});

/** The part's borders, in its own numbers. */
export function linksOf({ borders }: Part, localOf: Int32Array): HaloLink[] {
  return borders.map(({ rank, send, receive }) => (
    {
      rank,
      send: renumbered(send, localOf),
      receiveStart: localOf[receive[0]],
      receiveCount: receive.length,
    }
  ));
}
