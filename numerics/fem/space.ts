import { InputError } from "../support/errors.ts";
import type { Dimension, Mesh } from "../mesh/mesh.ts";
import { boundsOf } from "../mesh/simplex.ts";
import { analyseTopology, type FaceGroup } from "../mesh/topology.ts";
import type { Communicator, HaloLink } from "../parallel/communicator.ts";
import { type Element, lagrangeElement } from "./element.ts";
import { cellGraph, groupByKey } from "./graph.ts";
import { numberNodes } from "./numbering.ts";
import { assignOwners, localityOrder } from "./partition.ts";

/** One rank's part of a continuous Lagrange space: its own nodes, every cell that touches them, and those cells' nodes. */
export interface Space {
  /** The number of space dimensions. */
  readonly dimension: Dimension;
  /** The polynomial degree. */
  readonly degree: number;
  /** The reference element. */
  readonly element: Element;
  /** Nodes below this number belong to this rank. */
  readonly owned: number;
  /** The number of nodes, with the ghosts that other ranks own. */
  readonly total: number;
  /** Each node's number in the whole mesh, which does not depend on the number of ranks. */
  readonly globalIds: Int32Array;
  /** `dimension` coordinates for each node. */
  readonly coordinates: Float64Array;
  /** @internal */
  readonly links: readonly HaloLink[];
  /** The number of cells here. */
  readonly cellCount: number;
  /** Cells below this number belong to this rank; sum over them to count each cell once. */
  readonly ownedCells: number;
  /** `element.size` nodes for each cell. */
  readonly cellNodes: Int32Array;
  /** The same as points, in which periodic images are distinct. */
  readonly cellPoints: Int32Array;
  /** `dimension` coordinates for each point. */
  readonly points: Float64Array;
  /**
   * Each point's number in the whole mesh.
   * @internal
   */
  readonly pointIds: Int32Array;
  /** Each cell's number in the whole mesh. */
  readonly cellIds: Int32Array;
  /** Every boundary of the whole mesh, with the faces that it has here. */
  readonly boundaries: readonly FaceGroup[];
  /** Facts about the whole mesh. */
  readonly whole: { nodes: number; cells: number; volume: number; bounds: readonly (readonly number[])[] };
}

/** The cells that touch `rank`'s nodes, and for each other rank the nodes to send and to receive. */
function findPart(cellNodes: Int32Array, size: number, owners: Int32Array, rank: number): {
  cells: Int32Array;
  borders: { rank: number; send: Int32Array; receive: Int32Array }[];
} {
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
  return { cells: cells.subarray(0, count), borders };
}

/** The rows `chosen` of a table with `width` columns. */
function selectRows<T extends Int32Array | Float64Array>(table: T, width: number, chosen: Int32Array): T {
  const rows = new (table.constructor as new (length: number) => T)(chosen.length * width);
  for (let i = 0; i < chosen.length; i++) {
    for (let k = 0; k < width; k++) rows[i * width + k] = table[chosen[i] * width + k];
  }
  return rows;
}

function renumberInPlace(values: Int32Array, newNumbers: Int32Array): Int32Array {
  for (let i = 0; i < values.length; i++) values[i] = newNumbers[values[i]];
  return values;
}

/** For each of `count` items, its position in `order`, or -1. */
function positionsIn(order: Int32Array, count: number): Int32Array {
  const positions = new Int32Array(count).fill(-1);
  for (let i = 0; i < order.length; i++) positions[order[i]] = i;
  return positions;
}

/** Owned cells first, each group following the order of the nodes. */
function orderCells(cellNodes: Int32Array, size: number, owned: number): { order: Int32Array; ownedCells: number } {
  const keys = new Int32Array(cellNodes.length / size);
  for (let cell = 0; cell < keys.length; cell++) keys[cell] = Math.min(cellNodes[cell * size], owned);
  const { start, neighbours } = groupByKey(keys, owned + 1);
  return { order: neighbours, ownedCells: start[owned] };
}

/** Renumbers the cells' points in order of use, and returns their old numbers. */
function compactPoints(cellPoints: Int32Array, pointCount: number): Int32Array {
  const localOf = new Int32Array(pointCount).fill(-1), used = new Int32Array(pointCount);
  let count = 0;
  for (let i = 0; i < cellPoints.length; i++) {
    const point = cellPoints[i];
    if (localOf[point] < 0) used[localOf[point] = count++] = point;
    cellPoints[i] = localOf[point];
  }
  return used.slice(0, count);
}

/** Builds this rank's part of the space. The whole mesh is needed only while this runs. */
export function buildSpace(mesh: Mesh, degree: number, comm: Communicator): Space {
  const { dimension } = mesh, corners = dimension + 1;
  const element = lagrangeElement(dimension, degree), { size } = element;
  const topology = analyseTopology(mesh);
  const numbering = numberNodes(mesh, topology, element);
  const nodes = numbering.pointOfNode.length, cellTotal = mesh.cells.length / corners;
  if (nodes < comm.size) {
    throw new InputError(`The mesh has ${nodes} nodes, too few for ${comm.size} ranks. Use fewer threads or ranks.`);
  }
  const owners = assignOwners(dimension, numbering, comm.size);
  const wholeCellNodes = renumberInPlace(numbering.cellPoints.slice(), numbering.nodeOfPoint);
  const part = findPart(wholeCellNodes, size, owners, comm.rank);

  const ids = new Int32Array(nodes);
  let total = 0;
  for (let node = 0; node < nodes; node++) if (owners[node] === comm.rank) ids[total++] = node;
  const owned = total;
  for (const { receive } of part.borders) for (const node of receive) ids[total++] = node;
  const globalIds = ids.slice(0, total);
  const nodesOfPart = (): Int32Array =>
    renumberInPlace(selectRows(wholeCellNodes, size, part.cells), positionsIn(globalIds, nodes));
  const places = (): Float64Array =>
    selectRows(numbering.points, dimension, selectRows(numbering.pointOfNode, 1, globalIds));
  const graph = cellGraph(nodesOfPart(), size, owned, total);
  globalIds.set(renumberInPlace(localityOrder(graph, dimension, places()), ids));
  const localOf = positionsIn(globalIds, nodes);

  const unorderedCellNodes = nodesOfPart();
  const { order, ownedCells } = orderCells(unorderedCellNodes, size, owned);
  const cellNodes = selectRows(unorderedCellNodes, size, order);
  const cells = renumberInPlace(order, part.cells), localCell = positionsIn(cells, cellTotal);
  const cellPoints = selectRows(numbering.cellPoints, size, cells);
  const pointIds = compactPoints(cellPoints, numbering.nodeOfPoint.length);
  const localFace = (face: number): number => localCell[Math.floor(face / corners)] * corners + face % corners;
  return {
    dimension,
    degree,
    element,
    owned,
    total,
    globalIds,
    coordinates: places(),
    links: part.borders.map(({ rank, send, receive }) => (
      { rank, send: renumberInPlace(send, localOf), receiveStart: localOf[receive[0]], receiveCount: receive.length }
    )),
    cellCount: cells.length,
    ownedCells,
    cellNodes,
    cellPoints,
    points: selectRows(numbering.points, dimension, pointIds),
    pointIds,
    cellIds: cells,
    boundaries: topology.boundaries.map((group) => (
      { ...group, faces: group.faces.map(localFace).filter((face) => face >= 0) }
    )),
    whole: { nodes, cells: cellTotal, volume: topology.volume, bounds: boundsOf(dimension, mesh.vertices) },
  };
}
