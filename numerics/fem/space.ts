import type { Dimension, Mesh } from "../mesh/mesh.ts";
import { boundsOf } from "../mesh/simplex.ts";
import { analyseTopology, type FaceGroup, type Topology } from "../mesh/topology.ts";
import type { Communicator, HaloLink } from "../parallel/communicator.ts";
import { InputError } from "../support/errors.ts";
import { type Element, lagrangeElement } from "./element.ts";
import { numberNodes } from "./numbering.ts";
import { findPart, linksOf, orderCells, orderNodes, orderPoints, placesOf } from "./part.ts";
import { assignOwners } from "./partition.ts";
import { positionsIn, selectRows } from "./tables.ts";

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

/** The boundaries with only their faces on some cells, which are numbered in their order. */
function boundariesOn({ dimension, cells }: Mesh, { boundaries }: Topology, cellIds: Int32Array): FaceGroup[] {
  const corners = dimension + 1, localCell = positionsIn(cellIds, cells.length / corners);
  const localFace = (face: number): number => localCell[Math.floor(face / corners)] * corners + face % corners;
  return boundaries.map((group) => ({ ...group, faces: group.faces.map(localFace).filter((face) => face >= 0) }));
}

/** Builds this rank's part of the space. The whole mesh is needed only while this runs. */
export function buildSpace(mesh: Mesh, degree: number, comm: Communicator, topology = analyseTopology(mesh)): Space {
  const { dimension } = mesh, element = lagrangeElement(dimension, degree);
  const numbering = numberNodes(mesh, topology, element);
  const whole = {
    nodes: numbering.pointOfNode.length,
    cells: mesh.cells.length / (dimension + 1),
    volume: topology.volume,
    bounds: boundsOf(dimension, mesh.vertices),
  };
  if (whole.nodes < comm.size) {
    throw new InputError(
      `The mesh has ${whole.nodes} nodes, too few for ${comm.size} ranks. Use fewer threads or ranks.`,
    );
  }
  const part = findPart(numbering, element.size, assignOwners(dimension, numbering, comm.size), comm.rank);
  const globalIds = orderNodes(part, numbering, dimension), localOf = positionsIn(globalIds, whole.nodes);
  const { cellIds, cellNodes, ownedCells } = orderCells(part, localOf);
  const { cellPoints, pointIds } = orderPoints(numbering, element.size, cellIds);
  return {
    dimension,
    degree,
    element,
    whole,
    owned: part.owned.length,
    total: globalIds.length,
    globalIds,
    coordinates: placesOf(numbering, dimension, globalIds),
    links: linksOf(part, localOf),
    cellCount: cellIds.length,
    ownedCells,
    cellIds,
    cellNodes,
    cellPoints,
    pointIds,
    points: selectRows(numbering.points, dimension, pointIds),
    boundaries: boundariesOn(mesh, topology, cellIds),
  };
}
