import { compiled } from "../kernels/compiled.ts";
import { rootOf } from "../mesh/disjoint_sets.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Topology } from "../mesh/topology.ts";
import { findTuple, TupleTable } from "../mesh/tuple_table.ts";
import type { Element } from "./element.ts";

/**
 * The Lagrange nodes of a whole mesh. A point is a place; a node is an unknown, shared by a point's periodic images.
 * Checkpoints store values in this order of the nodes, so it must never change.
 */
export interface Numbering {
  readonly points: Float64Array;
  readonly cellPoints: Int32Array;
  readonly nodeOfPoint: Int32Array;
  /** The first point of each node. */
  readonly pointOfNode: Int32Array;
}

/** A lattice point as the vertices whose mean it is, with repeats. */
export function vertexRecipe(index: readonly number[]): number[] {
  return index.flatMap((count, vertex) => new Array<number>(count).fill(vertex));
}

type Cells = Pick<Mesh, "dimension" | "vertices" | "cells">;

/** The cells' points, which are entered in the table. `recipes` has `degree` vertices for each of a cell's. */
const numberPoints = compiled(function numberPoints(
  { cells, dimension }: Cells,
  vertexCount: number,
  recipes: Int32Array,
  degree: number,
  { slots, tuples, count }: TupleTable,
): Int32Array {
  const corners = dimension + 1, size = recipes.length / degree | 0, cellCount = cells.length / corners | 0;
  const cellPoints = new Int32Array(cellCount * size);
  for (let cell = 0, at = 0; cell < cellCount; cell++, at += corners) {
    for (let a = 0; a < corners; a++) cellPoints[cell * size + a] = cells[at + a];
    for (let a = corners; a < size; a++) {
      const p = cells[at + recipes[a * degree]], q = cells[at + recipes[a * degree + 1]];
      const r = degree > 2 ? cells[at + recipes[a * degree + 2]] : -1;
      cellPoints[cell * size + a] = vertexCount + findTuple(slots, tuples, count, p, q, r, 1);
    }
  }
  return cellPoints;
}, () => [findTuple]);

const placePoints = compiled(function placePoints(
  { cells, dimension, vertices }: Cells,
  cellPoints: Int32Array,
  pointCount: number,
  recipes: Int32Array,
  degree: number,
): Float64Array {
  const corners = dimension + 1, size = recipes.length / degree | 0, points = new Float64Array(pointCount * dimension);
  for (let k = 0; k < vertices.length; k++) points[k] = vertices[k];
  for (let cell = 0, at = 0; at < cells.length; cell++, at += corners) {
    for (let a = corners; a < size; a++) {
      for (let axis = 0; axis < dimension; axis++) {
        // Offsets from one vertex keep a coordinate exact when all the vertices share it.
        const origin = vertices[cells[at + recipes[a * degree]] * dimension + axis];
        let offset = 0;
        for (let k = 1; k < degree; k++) {
          offset += vertices[cells[at + recipes[a * degree + k]] * dimension + axis] - origin;
        }
        points[cellPoints[cell * size + a] * dimension + axis] = origin + offset / degree;
      }
    }
  }
  return points;
});

/** Gives one node to the points that `pairs` join. Returns the first point of each node. */
const joinPoints = compiled(function joinPoints(nodeOfPoint: Int32Array, pairs: Int32Array): Int32Array {
  const pointCount = nodeOfPoint.length, parents = new Int32Array(pointCount), pointOfNode = new Int32Array(pointCount);
  for (let point = 0; point < pointCount; point++) parents[point] = point;
  for (let k = 0; k < pairs.length; k += 2) {
    const a = rootOf(parents, pairs[k]), b = rootOf(parents, pairs[k + 1]);
    parents[Math.max(a, b)] = Math.min(a, b);
  }
  let nodeCount = 0;
  for (let point = 0; point < pointCount; point++) {
    if (parents[point] === point) pointOfNode[nodeCount] = point;
    nodeOfPoint[point] = parents[point] === point ? nodeCount++ : nodeOfPoint[rootOf(parents, point)];
  }
  return pointOfNode.subarray(0, nodeCount);
}, () => [rootOf]);

/** Places the nodes and joins them across periodic seams. At degree 1 the points are the mesh's own arrays. */
export function numberNodes(mesh: Cells, topology: Pick<Topology, "glued">, element: Element): Numbering {
  const { dimension, vertices, cells } = mesh, corners = dimension + 1, vertexCount = vertices.length / dimension;
  const recipes = element.lattice.map(vertexRecipe), degree = recipes[0].length, flat = Int32Array.from(recipes.flat());
  const table = new TupleTable(cells.length / corners * (element.size - corners));
  const cellPoints = degree > 1 ? numberPoints(mesh, vertexCount, flat, degree, table) : cells;
  const pointCount = vertexCount + table.size;
  const points = degree > 1 ? placePoints(mesh, cellPoints, pointCount, flat, degree) : vertices;

  const onFacet = recipes.filter((recipe) => !recipe.includes(dimension)), pairs: number[] = [];
  const pointAt = (facet: number[], recipe: number[]): number =>
    recipe[0] === recipe[degree - 1] ? facet[recipe[0]] : vertexCount + table.findCorners(facet, 0, recipe);
  for (const { from, to } of topology.glued) {
    for (const recipe of onFacet) pairs.push(pointAt(from, recipe), pointAt(to, recipe));
  }
  const nodeOfPoint = new Int32Array(pointCount), pointOfNode = joinPoints(nodeOfPoint, new Int32Array(pairs));
  return { points, cellPoints, nodeOfPoint, pointOfNode };
}
