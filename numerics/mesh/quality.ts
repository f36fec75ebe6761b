import { compiled } from "../kernels/compiled.ts";
import type { Dimension, Mesh } from "./mesh.ts";
import { boundsOf } from "./simplex.ts";

/** The size and shape of a mesh's cells. */
export interface MeshQuality {
  /** The number of space dimensions. */
  readonly dimension: Dimension;
  /** The number of vertices, with both sides of a periodic seam counted. */
  readonly vertices: number;
  /** The number of cells. */
  readonly cells: number;
  /** The total length, area or volume. */
  readonly volume: number;
  /** The bounding box, as [low, high] for each axis. */
  readonly bounds: readonly (readonly [number, number])[];
  /** The least and the greatest cell size, a cell's size being its longest edge. */
  readonly cellSize: { readonly min: number; readonly max: number };
  /** The least distance from a cell's vertex to its opposite facet, which limits the time step. */
  readonly smallestHeight: number;
  /** The least angle between two facets of a cell, in degrees (dihedral in 3D). Intervals have none. */
  readonly smallestAngle: number | undefined;
}

/**
 * Fills `normals` with the inward normals of the facets opposite vertices 1 to d, given the edges from vertex 0 (three
 * numbers each). They are the gradients of the barycentric coordinates times the determinant, which is returned.
 */
function facetNormals(dimension: Dimension, edges: Float64Array, normals: Float64Array): number {
  if (dimension === 1) normals[0] = 1;
  else if (dimension === 2) {
    normals[0] = edges[4], normals[1] = -edges[3], normals[3] = -edges[1], normals[4] = edges[0];
  } else {
    for (let facet = 0; facet < 3; facet++) {
      const u = 3 * ((facet + 1) % 3), v = 3 * ((facet + 2) % 3);
      normals[3 * facet] = edges[u + 1] * edges[v + 2] - edges[u + 2] * edges[v + 1];
      normals[3 * facet + 1] = edges[u + 2] * edges[v] - edges[u] * edges[v + 2];
      normals[3 * facet + 2] = edges[u] * edges[v + 1] - edges[u + 1] * edges[v];
    }
  }
  return edges[0] * normals[0] + edges[1] * normals[1] + edges[2] * normals[2];
}

function dot(vectors: Float64Array, i: number, j: number): number {
  return vectors[3 * i] * vectors[3 * j] + vectors[3 * i + 1] * vectors[3 * j + 1] +
    vectors[3 * i + 2] * vectors[3 * j + 2];
}

const measureCells = compiled(
  function measureCells({ dimension, vertices, cells }: Mesh) {
    // Slot `dimension` stands for vertex 0: a zero edge, and the normal that closes the cell.
    const edges = new Float64Array(12), normals = new Float64Array(12), lengths = new Float64Array(4);
    let determinants = 0, minSizeSquared = Infinity, maxSizeSquared = 0, smallestHeight = Infinity, largestCosine = -1;
    for (let first = 0; first < cells.length; first += dimension + 1) {
      for (let k = 0; k < dimension; k++) {
        const from = dimension * cells[first], to = dimension * cells[first + k + 1];
        for (let axis = 0; axis < dimension; axis++) edges[3 * k + axis] = vertices[to + axis] - vertices[from + axis];
      }
      const determinant = Math.abs(facetNormals(dimension, edges, normals));
      for (let axis = 0; axis < dimension; axis++) {
        let sum = 0;
        for (let k = 0; k < dimension; k++) sum -= normals[3 * k + axis];
        normals[3 * dimension + axis] = sum;
      }
      let sizeSquared = 0;
      for (let i = 0; i <= dimension; i++) {
        lengths[i] = Math.sqrt(dot(normals, i, i));
        smallestHeight = Math.min(smallestHeight, determinant === 0 ? 0 : determinant / lengths[i]);
        for (let j = 0; j < i; j++) {
          sizeSquared = Math.max(sizeSquared, dot(edges, i, i) - 2 * dot(edges, i, j) + dot(edges, j, j));
          largestCosine = Math.max(
            largestCosine,
            determinant === 0 ? 1 : -dot(normals, i, j) / (lengths[i] * lengths[j]),
          );
        }
      }
      determinants += determinant;
      minSizeSquared = Math.min(minSizeSquared, sizeSquared);
      maxSizeSquared = Math.max(maxSizeSquared, sizeSquared);
    }
    return { determinants, minSizeSquared, maxSizeSquared, smallestHeight, largestCosine };
  },
  () => [facetNormals, dot],
);

/** Measures a mesh. A flat cell gives a height and an angle of 0. */
export function meshQuality(mesh: Mesh): MeshQuality {
  const { dimension, vertices, cells } = mesh;
  const { determinants, minSizeSquared, maxSizeSquared, smallestHeight, largestCosine } = measureCells(mesh);
  return {
    dimension,
    vertices: vertices.length / dimension,
    cells: cells.length / (dimension + 1),
    volume: determinants / [1, 2, 6][dimension - 1],
    bounds: boundsOf(dimension, vertices),
    cellSize: { min: Math.sqrt(minSizeSquared), max: Math.sqrt(maxSizeSquared) },
    smallestHeight,
    smallestAngle: dimension === 1 ? undefined : Math.acos(Math.min(1, largestCosine)) * 180 / Math.PI,
  };
}
