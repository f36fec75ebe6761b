// From a rank's slice of a mesh, which is a block of its numbers, to the cells round the nodes that the rank will own.
import { compiled } from "../kernels/compiled.ts";
import { compacted, placeRows, renumberInPlace, selectRows, shifted } from "../linalg/tables.ts";
import { boundsOf } from "../mesh/simplex.ts";
import type { MeshSlice } from "../mesh/slice.ts";
import { analyseTopology, type FaceGroup, type Topology } from "../mesh/topology.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { Blocks, Route, RowsOfBlocks } from "../parallel/route.ts";
import { InputError } from "../support/errors.ts";
import type { Element } from "./element.ts";
import { type Numbering, numberNodes } from "./numbering.ts";
import { assignOwners } from "./partition.ts";
import { Skin } from "./skin.ts";
import { type NumberedSlice, numberSlice } from "./slice_numbering.ts";

/** The cells that touch a rank's nodes. Its own numbers for cells, points and nodes are in the whole mesh's order. */
export interface Piece extends Numbering {
  /** The rank of each node. */
  readonly owners: Int32Array;
  readonly boundaries: readonly FaceGroup[];
  /** The whole mesh's numbers. A lone rank's are those already. */
  readonly ids?: Readonly<Record<"cells" | "points" | "nodes", Int32Array>>;
  readonly whole: { nodes: number; cells: number; volume: number; bounds: readonly (readonly number[])[] };
}

function wholeBounds(comm: Communicator, { dimension, vertices }: MeshSlice): number[][] {
  const ends = Float64Array.from(boundsOf(dimension, vertices).flatMap(([low, high]) => [-low, high]));
  comm.reduce(ends, "max");
  return Array.from({ length: dimension }, (_, axis) => [-ends[2 * axis], ends[2 * axis + 1]]);
}

/** The numbers below `count` that are not among some ascending ones. */
const allBut = compiled(function allBut(left: Int32Array, count: number): Int32Array {
  const others = new Int32Array(count - left.length);
  for (let k = 0, passed = 0; k < count; k++) {
    if (passed < left.length && left[passed] === k) passed++;
    else others[k - passed] = k;
  }
  return others;
});

/** This rank's block of the points' owners. */
function ownersOfPoints(
  comm: Communicator,
  dimension: number,
  { pointCount, points }: NumberedSlice,
  skin: Skin,
): Int32Array {
  const { first, end } = new Blocks(comm, pointCount), owners = new Int32Array(end - first);
  const images = skin.images.filter((point) => point >= first && point < end);
  const here = shifted(images, -first), originals = allBut(here, owners.length);
  placeRows(assignOwners(comm, dimension, selectRows(points, dimension, originals)), 1, originals, owners);
  placeRows(new RowsOfBlocks(comm, pointCount, skin.originalsOf(images)).read(owners, 1), 1, here, owners);
  return owners;
}

/** Each cell once for each of the ranks that its points have. */
const addressCells = compiled(function addressCells(ranksOfPoints: Int32Array, size: number, rankCount: number) {
  const cells = new Int32Array(ranksOfPoints.length),
    ranks = new Int32Array(ranksOfPoints.length),
    lastCell = new Int32Array(rankCount).fill(-1);
  let count = 0;
  for (let cell = 0, at = 0; at < ranksOfPoints.length; cell++) {
    for (let a = 0; a < size; a++) {
      const rank = ranksOfPoints[at++];
      if (lastCell[rank] !== cell) cells[count] = lastCell[rank] = cell, ranks[count++] = rank;
    }
  }
  return { cells: cells.subarray(0, count), ranks: ranks.subarray(0, count) };
});

/** The first place of each of `count` values in a list. */
const firstPlaces = compiled(function firstPlaces(list: Int32Array, count: number): Int32Array {
  const places = new Int32Array(count);
  for (let at = list.length - 1; at >= 0; at--) places[list[at]] = at;
  return places;
});

/** Sends each cell to every rank that owns one of its points. They arrive in the order of their numbers. */
function tradeCells(
  comm: Communicator,
  { pointCount, cellPoints }: NumberedSlice,
  size: number,
  firstCell: number,
  owners: Int32Array,
): { cellIds: Int32Array; cellPoints: Int32Array } {
  const { distinct, positions } = compacted(cellPoints);
  const ranksOfPoints = renumberInPlace(positions, new RowsOfBlocks(comm, pointCount, distinct).read(owners, 1));
  const { cells: sent, ranks } = addressCells(ranksOfPoints, size, comm.size), route = new Route(comm, ranks);
  return {
    cellIds: route.send(shifted(sent, firstCell), 1),
    cellPoints: route.send(selectRows(cellPoints, size, sent), size),
  };
}

function sharedPiece(comm: Communicator, slice: MeshSlice, element: Element): Piece {
  const { dimension, cellCount } = slice, numbered = numberSlice(comm, slice, element);
  const skin = new Skin(comm, slice, numbered, element), nodes = numbered.pointCount - skin.images.length;
  if (nodes < comm.size) {
    throw new InputError(`The mesh has ${nodes} nodes, too few for ${comm.size} ranks. Use fewer threads or ranks.`);
  }
  const owners = ownersOfPoints(comm, dimension, numbered, skin);
  const { cellIds, cellPoints } = tradeCells(comm, numbered, element.size, new Blocks(comm, cellCount).first, owners);

  // A node's coordinates are those of its lowest point, which may be in none of these cells.
  const wanted = new Int32Array(cellPoints.length + skin.images.length);
  wanted.set(cellPoints);
  wanted.set(skin.originalsOf(skin.images), cellPoints.length);
  const { distinct: pointIds, positions } = compacted(wanted);
  const { distinct: originals, positions: nodeOfPoint } = compacted(skin.originalsOf(pointIds));
  const pointOfNode = firstPlaces(nodeOfPoint, originals.length),
    rows = new RowsOfBlocks(comm, numbered.pointCount, pointIds);
  return {
    points: rows.read(numbered.points, dimension),
    cellPoints: positions.subarray(0, cellPoints.length),
    nodeOfPoint,
    pointOfNode,
    owners: selectRows(rows.read(owners, 1), 1, pointOfNode),
    boundaries: skin.boundariesOn(cellIds),
    ids: { cells: cellIds, points: pointIds, nodes: skin.nodesOf(originals) },
    whole: { nodes, cells: cellCount, volume: numbered.volume, bounds: wholeBounds(comm, slice) },
  };
}

/** A lone rank may give the `topology` if it has that already. Every rank must call it. */
export function pieceOf(comm: Communicator, slice: MeshSlice, element: Element, topology?: Topology): Piece {
  if (comm.size > 1) return sharedPiece(comm, slice, element);
  const { boundaries, glued, volume } = topology ?? analyseTopology(slice),
    numbering = numberNodes(slice, { glued }, element);
  const whole = {
    nodes: numbering.pointOfNode.length,
    cells: slice.cellCount,
    volume,
    bounds: wholeBounds(comm, slice),
  };
  return { ...numbering, owners: new Int32Array(whole.nodes), boundaries, whole };
}
