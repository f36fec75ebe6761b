// Numbers the points of a mesh that is in slices, as `numberNodes` numbers those of a whole one. Ranks learn who else has
// a facet or a point from the rank that keeps its lowest vertex.
import { compiled } from "../kernels/compiled.ts";
import { compacted, renumberInPlace } from "../linalg/tables.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { findOuterFaces } from "../mesh/outer_faces.ts";
import type { MeshSlice } from "../mesh/slice.ts";
import { verticesOfFace } from "../mesh/topology.ts";
import { findTuple, TupleTable } from "../mesh/tuple_table.ts";
import { reduceNumber } from "../parallel/collectives.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { Blocks, countBelow, Route, RowsOfBlocks } from "../parallel/route.ts";
import type { Element } from "./element.ts";
import { numberNodes, vertexRecipe } from "./numbering.ts";

/** A slice's cells, in the whole mesh's point numbers. */
export interface NumberedSlice {
  readonly pointCount: number;
  /** This rank's block of the points' coordinates. */
  readonly points: Float64Array;
  readonly cellPoints: Int32Array;
  /** The slice's cells as a mesh of their own, and those of their faces that are on the outside of the whole mesh. */
  readonly own: Pick<Mesh, "dimension" | "vertices" | "cells">;
  readonly outerFaces: Int32Array;
  /** That of the whole mesh. */
  readonly volume: number;
}

const lowestVertices = compiled(function lowestVertices(tuples: Int32Array): Int32Array {
  const lowest = new Int32Array(tuples.length / 3 | 0);
  for (let k = 0; k < lowest.length; k++) {
    lowest[k] = Math.min(tuples[3 * k] >>> 0, tuples[3 * k + 1] >>> 0, tuples[3 * k + 2] >>> 0);
  }
  return lowest;
});

const numberTuples = compiled(
  function numberTuples(list: Int32Array, { slots, tuples, count }: TupleTable): Int32Array {
    const numbers = new Int32Array(list.length / 3 | 0);
    for (let k = 0; k < numbers.length; k++) {
      numbers[k] = findTuple(slots, tuples, count, list[3 * k], list[3 * k + 1], list[3 * k + 2], 1);
    }
    return numbers;
  },
  () => [findTuple],
);

/** Sends tuples of three vertices, or -1, to the keepers of their lowest. Each arrival gets a number that equal ones share. */
function meet(comm: Communicator, vertexCount: number, tuples: Int32Array): { route: Route; numbers: Int32Array } {
  const route = new Route(comm, new Blocks(comm, vertexCount).keepersOf(lowestVertices(tuples))),
    arrived = route.send(tuples, 3);
  return { route, numbers: numberTuples(arrived, new TupleTable(arrived.length / 3)) };
}

/** Those of some faces of a slice that no other rank has. */
function unsharedFaces(comm: Communicator, slice: MeshSlice, faces: Int32Array): Int32Array {
  const tuples = new Int32Array(3 * faces.length).fill(-1);
  faces.forEach((face, k) => tuples.set(verticesOfFace(slice, face), 3 * k));
  const { route, numbers } = meet(comm, slice.vertexCount, tuples), counts = new Int32Array(numbers.length);
  for (const number of numbers) counts[number]++;
  const users = route.answer(renumberInPlace(numbers, counts), 1);
  return faces.filter((_, k) => users[k] === 1);
}

/** For each of `count` points of a slice from `first` on, the vertices whose mean it is. `recipes` are the element's. */
const recipesOf = compiled(
  function recipesOf(
    { dimension, cells }: MeshSlice,
    recipes: Int32Array,
    size: number,
    cellPoints: Int32Array,
    first: number,
    count: number,
  ): Int32Array {
    const corners = dimension + 1, degree = recipes.length / size | 0, tuples = new Int32Array(3 * count).fill(-1);
    for (let cell = 0; cell * corners < cells.length; cell++) {
      for (let a = corners; a < size; a++) {
        const at = 3 * (cellPoints[cell * size + a] - first);
        for (let k = 0; k < degree; k++) tuples[at + k] = cells[cell * corners + recipes[a * degree + k]];
      }
    }
    return tuples;
  },
);

/** Numbers the points that are not vertices in the order in which the whole mesh's cells first use them. */
function numberInnerPoints(
  comm: Communicator,
  vertexCount: number,
  tuples: Int32Array,
): { ids: Int32Array; total: number } {
  // Arrivals come in the order of the ranks, which is that of the cells, and new tuples are numbered as they come.
  const { route, numbers } = meet(comm, vertexCount, tuples), isFirstArrival = new Int32Array(numbers.length);
  for (let k = 0, known = 0; k < numbers.length; k++) if (numbers[k] === known) isFirstArrival[k] = 1, known++;
  const isFirst = route.answer(isFirstArrival, 1), claims = new Int32Array(isFirst.length);
  const [below, total] = countBelow(comm, isFirst.reduce((sum, one) => sum + one, 0));
  for (let k = 0, next = vertexCount + below; k < claims.length; k++) if (isFirst[k]) claims[k] = next++;
  const claimed = route.send(claims, 1), idOfNumber = new Int32Array(numbers.length);
  for (let k = 0; k < numbers.length; k++) if (isFirstArrival[k]) idOfNumber[numbers[k]] = claimed[k];
  return { ids: route.answer(renumberInPlace(numbers, idOfNumber), 1), total };
}

/** Numbers a slice's points, and finds its part of the mesh's outside. Every rank must call it. */
export function numberSlice(comm: Communicator, slice: MeshSlice, element: Element): NumberedSlice {
  const { dimension, vertexCount } = slice, { distinct: vertexIds, positions: cells } = compacted(slice.cells);
  const vertices = new RowsOfBlocks(comm, vertexCount, vertexIds).read(slice.vertices, dimension);
  const own = { dimension, vertices, cells }, { outerFaces, volume } = findOuterFaces(own);
  const outside = {
    own,
    outerFaces: unsharedFaces(comm, slice, outerFaces),
    volume: reduceNumber(comm, volume, "sum"),
  };
  if (element.size === dimension + 1) {
    return { ...outside, pointCount: vertexCount, points: slice.vertices, cellPoints: slice.cells };
  }
  const { points, cellPoints } = numberNodes(own, { glued: [] }, element),
    pointIds = new Int32Array(points.length / dimension);
  const recipes = Int32Array.from(element.lattice.flatMap(vertexRecipe)),
    innerCount = pointIds.length - vertexIds.length;
  const tuples = recipesOf(slice, recipes, element.size, cellPoints, vertexIds.length, innerCount);
  const inner = numberInnerPoints(comm, vertexCount, tuples);
  pointIds.set(vertexIds);
  pointIds.set(inner.ids, vertexIds.length);
  const pointCount = vertexCount + inner.total;
  return {
    pointCount,
    points: new RowsOfBlocks(comm, pointCount, pointIds).write(points, dimension),
    cellPoints: renumberInPlace(cellPoints, pointIds),
    ...outside,
  };
}
