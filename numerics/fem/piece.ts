// From a rank's slice of a mesh, which is a block of its numbers, to the cells round the nodes that the rank will own.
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
import { compacted, renumberInPlace, selectRows } from "./tables.ts";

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

/** This rank's block of the points' owners. */
function ownersOfPoints(
  comm: Communicator,
  dimension: number,
  { pointCount, points }: NumberedSlice,
  skin: Skin,
): Int32Array {
  const { first, end } = new Blocks(comm, pointCount), owners = new Int32Array(end - first);
  const images = skin.images.filter((point) => point >= first && point < end);
  for (const point of images) owners[point - first] = -1;
  const originals = new Int32Array(owners.length - images.length);
  for (let k = 0, count = 0; k < owners.length; k++) if (owners[k] === 0) originals[count++] = k;
  assignOwners(comm, dimension, selectRows(points, dimension, originals)).forEach((rank, k) =>
    owners[originals[k]] = rank
  );
  new RowsOfBlocks(comm, pointCount, images.map((point) => skin.originalOf(point))).read(owners, 1)
    .forEach((rank, k) => owners[images[k] - first] = rank);
  return owners;
}

/** Sends each cell to every rank that owns one of its points. They arrive in the order of their numbers. */
function tradeCells(
  comm: Communicator,
  { pointCount, cellPoints }: NumberedSlice,
  size: number,
  firstCell: number,
  owners: Int32Array,
): { cellIds: Int32Array; cellPoints: Int32Array } {
  const { distinct, positions } = compacted(cellPoints), lastCell = new Int32Array(comm.size).fill(-1);
  const ranks = renumberInPlace(positions, new RowsOfBlocks(comm, pointCount, distinct).read(owners, 1));
  const cells = new Int32Array(ranks.length);
  let count = 0;
  for (let at = 0; at < ranks.length; at++) {
    const cell = at / size | 0, rank = ranks[at];
    if (lastCell[rank] !== cell) cells[count] = lastCell[rank] = cell, ranks[count++] = rank;
  }
  const route = new Route(comm, ranks.subarray(0, count)), sent = cells.subarray(0, count);
  return {
    cellIds: route.send(sent.map((cell) => firstCell + cell), 1),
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
  wanted.set(skin.images.map((point) => skin.originalOf(point)), cellPoints.length);
  const { distinct: pointIds, positions } = compacted(wanted);
  const { distinct: originals, positions: nodeOfPoint } = compacted(pointIds.map((point) => skin.originalOf(point)));
  const pointOfNode = new Int32Array(originals.length), rows = new RowsOfBlocks(comm, numbered.pointCount, pointIds);
  for (let point = pointIds.length - 1; point >= 0; point--) pointOfNode[nodeOfPoint[point]] = point;
  return {
    points: rows.read(numbered.points, dimension),
    cellPoints: positions.subarray(0, cellPoints.length),
    nodeOfPoint,
    pointOfNode,
    owners: selectRows(rows.read(owners, 1), 1, pointOfNode),
    boundaries: skin.boundariesOn(cellIds),
    ids: { cells: cellIds, points: pointIds, nodes: originals.map((point) => skin.nodeOf(point)) },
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
