import { positionsIn, renumbered, selectRows } from "../linalg/tables.ts";
import type { Dimension } from "../mesh/mesh.ts";
import type { MeshSlice } from "../mesh/slice.ts";
import type { FaceGroup, Topology } from "../mesh/topology.ts";
import type { Communicator, HaloLink } from "../parallel/communicator.ts";
import { recall } from "../support/recall.ts";
import { type Element, lagrangeElement } from "./element.ts";
import { findPart, linksOf, orderCells, orderNodes, orderPoints, placesOf } from "./part.ts";
import { type Piece, pieceOf } from "./piece.ts";

/** One rank's part of a continuous Lagrange space: its own nodes, every cell that touches them, and those cells' nodes. */
export interface Space {
  /** The number of space dimensions. */
  readonly dimension: Dimension;
  /** The polynomial degree. */
  readonly degree: number;
  /** Whether x is a radius and y the axis. Volumes and areas are then those of rings. */
  readonly isAxisymmetric: boolean;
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
  /** The cells whose points do not lie as in a straight one, in order. */
  readonly curvedCells: Int32Array;
  /** Every boundary of the whole mesh, with the faces that it has here. Those on the axis are in none. */
  readonly boundaries: readonly FaceGroup[];
  /** The nodes at r = 0, ghosts too. */
  readonly axisNodes: Int32Array;
  /** Facts about the whole mesh. */
  readonly whole: { nodes: number; cells: number; volume: number; bounds: readonly (readonly number[])[] };
  /**
   * How many cells of the whole mesh are curved.
   * @internal
   */
  readonly curvedInAll: number;
  /**
   * If the mesh has been bent: where its points were before.
   * @internal
   */
  readonly straightPoints?: Float64Array;
  /**
   * If the cells' volumes are to be those of the exact shape: their ratios to those that the points give.
   * @internal
   */
  readonly volumeFactors?: Float64Array;
}

/** Whether a cell is among the space's curved ones. */
export function isCurved({ curvedCells }: Space, cell: number): boolean {
  let low = 0, high = curvedCells.length;
  while (low < high) {
    const middle = low + high >> 1;
    if (curvedCells[middle] < cell) low = middle + 1;
    else high = middle;
  }
  return low < curvedCells.length && curvedCells[low] === cell;
}

/** Whether so many cells need matrices of their own that all get them. */
export function isAllUneven({ isAxisymmetric, curvedInAll, whole }: Space): boolean {
  return isAxisymmetric || 2 * curvedInAll > whole.cells;
}

/** The boundaries, for the piece's cells in another order. */
function boundariesOn({ boundaries }: Piece, corners: number, cells: Int32Array): FaceGroup[] {
  const localCell = positionsIn(cells, cells.length);
  const localFace = (face: number): number => localCell[Math.floor(face / corners)] * corners + face % corners;
  return boundaries.map((group) => ({ ...group, faces: group.faces.map(localFace) }));
}

/**
 * Builds this rank's part of the space, on straight cells in a plane. A lone rank may give the mesh's `topology`. Nodes are
 * numbered along `sweepAxis`, if there is one. Every rank must call it.
 */
export function buildSpace(
  slice: MeshSlice,
  degree: number,
  comm: Communicator,
  topology?: Topology,
  sweepAxis?: number,
): Space {
  const { dimension } = slice,
    element = recall(lagrangeElement, dimension, degree),
    piece = pieceOf(comm, slice, element, topology);
  const part = findPart(piece, element.size, piece.owners, comm.rank);
  const nodes = orderNodes(part, piece, dimension, sweepAxis), localOf = positionsIn(nodes, piece.owners.length);
  const { cellIds: cells, cellNodes, ownedCells } = orderCells(part, part.owned.length, localOf);
  const { cellPoints, pointIds: points } = orderPoints(piece, piece.nodeOfPoint.length, element.size, cells);
  const inWhole = (list: Int32Array, ids?: Int32Array): Int32Array => ids ? renumbered(list, ids) : list;
  return {
    dimension,
    degree,
    element,
    isAxisymmetric: false,
    curvedCells: new Int32Array(0),
    curvedInAll: 0,
    axisNodes: new Int32Array(0),
    whole: piece.whole,
    owned: part.owned.length,
    total: nodes.length,
    globalIds: inWhole(nodes, piece.ids?.nodes),
    coordinates: placesOf(piece, dimension, nodes),
    links: linksOf(part, localOf),
    cellCount: cells.length,
    ownedCells,
    cellIds: inWhole(cells, piece.ids?.cells),
    cellNodes,
    cellPoints,
    pointIds: inWhole(points, piece.ids?.points),
    points: selectRows(piece.points, dimension, points),
    boundaries: boundariesOn(piece, dimension + 1, cells),
  };
}
