import type { Mesh } from "../mesh/mesh.ts";
import type { Topology } from "../mesh/topology.ts";
import { TupleTable } from "../mesh/tuple_table.ts";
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

/** Places the nodes and joins them across periodic seams. */
export function numberNodes(
  mesh: Pick<Mesh, "dimension" | "vertices" | "cells">,
  topology: Pick<Topology, "glued">,
  element: Element,
): Numbering {
  const { dimension, vertices, cells } = mesh, corners = dimension + 1, { size } = element;
  const vertexCount = vertices.length / dimension, cellCount = cells.length / corners;
  const recipes = element.lattice.map(vertexRecipe), degree = recipes[0].length;

  const table = new TupleTable(cellCount * (size - corners));
  const cellPoints = new Int32Array(cellCount * size);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let a = 0; a < size; a++) {
      cellPoints[cell * size + a] = a < corners
        ? cells[cell * corners + a]
        : vertexCount + table.findCorners(cells, cell * corners, recipes[a], true);
    }
  }
  const pointCount = vertexCount + table.size, points = new Float64Array(pointCount * dimension);
  points.set(vertices);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let a = corners; a < size; a++) {
      for (let axis = 0; axis < dimension; axis++) {
        // Offsets from one vertex keep a coordinate exact when all the vertices share it.
        const origin = vertices[cells[cell * corners + recipes[a][0]] * dimension + axis];
        let offset = 0;
        for (let k = 1; k < degree; k++) {
          offset += vertices[cells[cell * corners + recipes[a][k]] * dimension + axis] - origin;
        }
        points[cellPoints[cell * size + a] * dimension + axis] = origin + offset / degree;
      }
    }
  }

  const parent = new Int32Array(pointCount).map((_, point) => point);
  const root = (point: number): number => {
    while (parent[point] !== point) point = parent[point] = parent[parent[point]];
    return point;
  };
  const onFacet = recipes.filter((recipe) => !recipe.includes(dimension));
  const pointAt = (facet: number[], recipe: number[]): number =>
    recipe[0] === recipe[degree - 1] ? facet[recipe[0]] : vertexCount + table.findCorners(facet, 0, recipe);
  for (const { from, to } of topology.glued) {
    for (const recipe of onFacet) {
      const a = root(pointAt(from, recipe)), b = root(pointAt(to, recipe));
      parent[Math.max(a, b)] = Math.min(a, b);
    }
  }
  const nodeOfPoint = new Int32Array(pointCount), pointOfNode = new Int32Array(pointCount);
  let nodeCount = 0;
  for (let point = 0; point < pointCount; point++) {
    if (parent[point] === point) pointOfNode[nodeCount] = point;
    nodeOfPoint[point] = parent[point] === point ? nodeCount++ : nodeOfPoint[root(point)];
  }
  return { points, cellPoints, nodeOfPoint, pointOfNode: pointOfNode.subarray(0, nodeCount) };
}
