import { InputError } from "../../support/errors.ts";
import type { Dimension } from "../mesh.ts";
import { TupleTable } from "../tuple_table.ts";
import type { GmshContents } from "./contents.ts";

/** The cells of a file, on its nodes renumbered without the unused ones. */
export interface Cells {
  /** The highest dimension among the elements. */
  readonly dimension: Dimension;
  /** `dimension` coordinates for each vertex. */
  readonly vertices: Float64Array;
  /** `dimension + 1` vertices for each cell. */
  readonly cells: Int32Array;
  /** The vertex with this node tag, or -1 if no cell has it as a corner. */
  vertexOf(tag: number): number;
  /** The position of a cell's node in the file's list. */
  nodeOf(tag: number): number;
}

/** How far a mesh may stray from its plane or line, relative to its extent. */
const FLATNESS = 1e-9;

/** Two triangles, across the shorter diagonal unless the quadrilateral is concave and only the other lies inside. */
function splitQuadrilateral(coordinates: Float64Array, [a, b, c, d]: Int32Array): number[] {
  const along = (from: number, to: number, axis: number): number =>
    coordinates[3 * to + axis] - coordinates[3 * from + axis];
  const area = (p: number, q: number, r: number): number =>
    along(p, q, 0) * along(p, r, 1) - along(p, q, 1) * along(p, r, 0);
  const length = (p: number, q: number): number => along(p, q, 0) ** 2 + along(p, q, 1) ** 2;
  const fitsAC = area(a, b, c) * area(a, c, d) > 0, fitsBD = area(a, b, d) * area(b, c, d) > 0;
  // The margin stops round-off from choosing among the equal diagonals of a rectangle.
  const useAC = fitsAC === fitsBD ? length(a, c) <= length(b, d) * (1 + 1e-6) : fitsAC;
  return useAC ? [a, b, c, a, c, d] : [a, b, d, b, c, d];
}

/** Returns a test of whether an element's corners, in any order, have been given to it before. */
function repeatFinder(capacity: number): (corners: Int32Array) => boolean {
  // A tuple has room for three numbers, so the lowest two corners become one, which is kept apart by its sign.
  const lowestTwo = new TupleTable(capacity), elements = new TupleTable(capacity), sorted = new Int32Array(4);
  return (corners) => {
    sorted.fill(-1).set(corners);
    const [a, b, c, d] = sorted.sort(), known = elements.size;
    return elements.find(-2 - lowestTwo.find(a, b, -1, true), c, d, true) < known;
  };
}

function nodeOf({ nodeIndex }: GmshContents, tag: number): number {
  const node = nodeIndex.positionOf(tag);
  if (node >= 0) return node;
  throw new InputError(`a cell uses node ${tag}, which the file does not define. Export it from Gmsh again.`);
}

/** The simplices of the given dimension, as positions in the file's list of nodes. */
function gatherSimplices(contents: GmshContents, dimension: Dimension): Int32Array {
  const blocks = contents.blocks.filter(({ type }) => type.dimension === dimension);
  const most = blocks.reduce(
    (sum, { type, corners }) => sum + corners.length / type.corners * (type.corners - dimension),
    0,
  );
  const isRepeat = contents.repeatsCells && blocks.length > 1 ? repeatFinder(most) : () => false;
  const simplices = new Int32Array(most * (dimension + 1));
  let filled = 0, quadrilaterals = 0;
  for (const { type, corners } of blocks) {
    const nodes = new Int32Array(type.corners), isQuadrilateral = type.corners > dimension + 1;
    for (let first = 0; first < corners.length; first += type.corners) {
      for (let corner = 0; corner < type.corners; corner++) {
        nodes[corner] = nodeOf(contents, corners.at(first + corner));
      }
      if (isRepeat(nodes)) continue;
      if (isQuadrilateral) quadrilaterals++;
      const pieces = isQuadrilateral ? splitQuadrilateral(contents.coordinates.values, nodes) : nodes;
      simplices.set(pieces, filled);
      filled += pieces.length;
    }
  }
  if (quadrilaterals > 0) {
    contents.notices.push(`Quadrilaterals were split into two triangles each: ${quadrilaterals}.`);
  }
  return simplices.subarray(0, filled);
}

function checkFlat(coordinates: Float64Array, nodes: Int32Array, dimension: Dimension): void {
  const extents = [0, 1, 2].map((axis) => {
    let low = Infinity, high = -Infinity;
    for (const node of nodes) {
      low = Math.min(low, coordinates[3 * node + axis]);
      high = Math.max(high, coordinates[3 * node + axis]);
    }
    return high - low;
  });
  if (extents.slice(dimension).every((extent) => extent <= FLATNESS * Math.max(...extents))) return;
  const advice = "Gmsh saves only the elements of physical groups, if there are any";
  throw new InputError(
    dimension === 1
      ? `the mesh has only lines, and they do not lie along the x axis. For a 2D mesh, run gmsh -2 and add a ` +
        `Physical Surface: ${advice}.`
      : `the surface mesh does not lie in a plane of constant z. Draw a 2D domain in the x-y plane. For a 3D mesh, ` +
        `run gmsh -3 and add a Physical Volume: ${advice}.`,
  );
}

/** Makes straight simplices of the file's elements of the highest dimension. */
export function extractCells(contents: GmshContents): Cells {
  const highest = contents.blocks.reduce((most, { type }) => Math.max(most, type.dimension), 0);
  if (highest === 0) throw new InputError("the file has no cells. Mesh the geometry (gmsh -2 or -3) and export it.");
  const dimension = highest as Dimension;
  const simplices = gatherSimplices(contents, dimension);

  const vertexOfNode = new Int32Array(contents.nodeIndex.size).fill(-1);
  for (const node of simplices) vertexOfNode[node] = 0;
  const used = vertexOfNode.map((_, node) => node).filter((node) => vertexOfNode[node] === 0);
  used.forEach((node, vertex) => vertexOfNode[node] = vertex);
  const coordinates = contents.coordinates.values;
  checkFlat(coordinates, used, dimension);
  return {
    dimension,
    vertices: new Float64Array(dimension * used.length).map((_, index) =>
      coordinates[3 * used[Math.floor(index / dimension)] + index % dimension]
    ),
    cells: simplices.map((node) => vertexOfNode[node]),
    vertexOf: (tag) => vertexOfNode[contents.nodeIndex.positionOf(tag)] ?? -1,
    nodeOf: (tag) => nodeOf(contents, tag),
  };
}
