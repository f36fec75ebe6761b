// One rank's part of a numbered mesh, and the order in which it stores its nodes, cells and points.
import type { HaloLink } from "../parallel/communicator.ts";
import { cellGraph, groupByKey } from "./graph.ts";
import type { Numbering } from "./numbering.ts";
import { localityOrder } from "./sweep_order.ts";
import { positionsIn, renumberInPlace, selectRows } from "./tables.ts";

/** In the numbers of its piece: the cells that touch a rank's nodes, and the nodes that it trades with each other rank. */
export interface Part {
  readonly owned: Int32Array;
  readonly cells: Int32Array;
  /** `size` nodes for each of the cells. */
  readonly cellNodes: Int32Array;
  readonly size: number;
  readonly borders: readonly { rank: number; send: Int32Array; receive: Int32Array }[];
}

export function findPart({ cellPoints, nodeOfPoint }: Numbering, size: number, owners: Int32Array, rank: number): Part {
  const cellNodes = renumberInPlace(cellPoints.slice(), nodeOfPoint);
  const cells = new Int32Array(cellNodes.length / size);
  const shared = new Map<number, { send: Set<number>; receive: Set<number> }>();
  let count = 0;
  for (let cell = 0; cell < cells.length; cell++) {
    let mine = 0;
    for (let at = cell * size; at < (cell + 1) * size; at++) if (owners[cellNodes[at]] === rank) mine++;
    if (mine > 0) cells[count++] = cell;
    if (mine === 0 || mine === size) continue;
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
  const owned = new Int32Array(owners.length);
  let filled = 0;
  for (let node = 0; node < owners.length; node++) if (owners[node] === rank) owned[filled++] = node;
  const touching = cells.subarray(0, count);
  return {
    owned: owned.subarray(0, filled),
    cells: touching,
    cellNodes: selectRows(cellNodes, size, touching),
    size,
    borders,
  };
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
): Int32Array {
  const nodes = new Int32Array(borders.reduce((total, { receive }) => total + receive.length, owned.length));
  let filled = 0;
  for (const list of [owned, ...borders.map(({ receive }) => receive)]) {
    nodes.set(list, filled);
    filled += list.length;
  }
  const localCells = renumberInPlace(cellNodes.slice(), positionsIn(nodes, numbering.pointOfNode.length));
  const graph = cellGraph(localCells, size, owned.length, nodes.length);
  nodes.set(renumberInPlace(localityOrder(graph, dimension, placesOf(numbering, dimension, nodes)), owned));
  return nodes;
}

/** The part's cells: first those whose first node it owns, in the order of those nodes. */
export function orderCells(
  { owned, cells, cellNodes, size }: Part,
  localOf: Int32Array,
): { cellIds: Int32Array; cellNodes: Int32Array; ownedCells: number } {
  const keys = new Int32Array(cells.length);
  for (let cell = 0; cell < keys.length; cell++) keys[cell] = Math.min(localOf[cellNodes[cell * size]], owned.length);
  const { start, neighbours: order } = groupByKey(keys, owned.length + 1);
  return {
    cellIds: selectRows(cells, 1, order),
    cellNodes: renumberInPlace(selectRows(cellNodes, size, order), localOf),
    ownedCells: start[owned.length],
  };
}

/** The points of some cells, numbered in the order in which the cells use them. */
export function orderPoints(
  numbering: Numbering,
  size: number,
  cellIds: Int32Array,
): { cellPoints: Int32Array; pointIds: Int32Array } {
  const cellPoints = selectRows(numbering.cellPoints, size, cellIds), { length } = numbering.nodeOfPoint;
  const localOf = new Int32Array(length).fill(-1), used = new Int32Array(length);
  let count = 0;
  for (let i = 0; i < cellPoints.length; i++) {
    const point = cellPoints[i];
    if (localOf[point] < 0) used[localOf[point] = count++] = point;
    cellPoints[i] = localOf[point];
  }
  return { cellPoints, pointIds: used.slice(0, count) };
}

/** The part's borders, in its own numbers. */
export function linksOf({ borders }: Part, localOf: Int32Array): HaloLink[] {
  return borders.map(({ rank, send, receive }) => (
    {
      rank,
      send: renumberInPlace(send.slice(), localOf),
      receiveStart: localOf[receive[0]],
      receiveCount: receive.length,
    }
  ));
}
