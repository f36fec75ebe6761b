import type { Heap } from "../kernels/heap.ts";
import type { Csr } from "../linalg/csr.ts";
import { Pattern } from "../linalg/pattern.ts";
import { simplexGeometry } from "../mesh/simplex.ts";
import { cellGraph } from "./graph.ts";
import type { Space } from "./space.ts";

/** The patches of the P1 mesh whose vertices are the element nodes. The arrays have one number for each owned node. */
export interface SubMesh {
  /** Each node's neighbours on the sub-mesh, itself included. */
  readonly pattern: Pattern;
  /** The lumped mass, m in the paper. Always positive. */
  readonly mass: Float64Array;
  /** The steepest gradient of any vertex function on the patch, Phi in the paper: an inverse length. */
  readonly steepness: Float64Array;
  /** The paper's C times m, which turns a rate into a viscosity. It has no unit. */
  readonly viscosityFactor: Float64Array;
}

/** The corners of all linear sub-cells, from the nodes or points of whole elements. */
export function subCellCorners(space: Pick<Space, "element" | "degree">, ofElements: Int32Array): Int32Array {
  if (space.degree === 1) return ofElements;
  const { size, subCells } = space.element, recipe = Int32Array.from(subCells.flat());
  const corners = new Int32Array(ofElements.length / size * recipe.length);
  for (let at = 0, out = 0; at < ofElements.length; at += size) {
    for (let k = 0; k < recipe.length; k++) corners[out++] = ofElements[at + recipe[k]];
  }
  return corners;
}

/** Like `simplexGeometry`, with the gradient of coordinate 0 first, and an unsigned volume. */
function allGradients(space: Space, points: Int32Array, at: number, gradients: Float64Array): number {
  const d = space.dimension, volume = simplexGeometry(d, space.points, points, at, gradients, d);
  for (let axis = 0; axis < d; axis++) {
    gradients[axis] = 0;
    for (let k = 1; k <= d; k++) gradients[axis] -= gradients[k * d + axis];
  }
  return Math.abs(volume);
}

/** The product of the vectors a and b among some of one length. */
export function dotAt(values: Float64Array, a: number, b: number, length: number): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += values[a * length + i] * values[b * length + i];
  return sum;
}

/** Measures the sub-mesh. At degree 1 it is the mesh itself, and shares its pattern. */
export function buildSubMesh(space: Space, heap: Heap, meshPattern: Pattern): SubMesh {
  const { dimension: d, owned, total } = space, corners = d + 1;
  const nodes = subCellCorners(space, space.cellNodes), points = subCellCorners(space, space.cellPoints);
  const mass = heap.floats(owned), steepness = heap.floats(owned), counts = new Int32Array(owned);
  const smallest = new Float64Array(owned).fill(Infinity), gradients = new Float64Array(12);
  for (let at = 0; at < nodes.length; at += corners) {
    const volume = allGradients(space, points, at, gradients);
    let steepest = 0;
    for (let k = 0; k < corners; k++) steepest = Math.max(steepest, dotAt(gradients, k, k, d));
    for (let k = 0; k < corners; k++) {
      const node = nodes[at + k];
      if (node >= owned) continue;
      mass[node] += volume / corners;
      counts[node]++;
      steepness[node] = Math.max(steepness[node], Math.sqrt(steepest));
      smallest[node] = Math.min(smallest[node], volume);
    }
  }
  // The viscous form scales with the element's size squared, and this brings it down to the node spacing's.
  const viscosityFactor = smallest.map((volume, i) => corners / 2 * mass[i] / (counts[i] * volume))
    .map((factor) => factor / space.degree ** 2);
  if (space.degree === 1) return { pattern: meshPattern, mass, steepness, viscosityFactor };
  const { start, neighbours } = cellGraph(nodes, corners, owned, total);
  return { pattern: new Pattern(heap, start, neighbours), mass, steepness, viscosityFactor };
}

/**
 * Writes a sub-cell's matrix per unit volume, row by row, from the gradients of its corners. Their numbers among the
 * space's points begin at `points[at]`.
 */
export type SubCellMatrix = (matrix: Float64Array, gradients: Float64Array, points: Int32Array, at: number) => void;

/** Assembles a matrix on the sub-mesh. */
export function assembleOnSubMesh(space: Space, { start, columns }: Pattern, ofCell: SubCellMatrix): Float64Array {
  const corners = space.dimension + 1, { owned } = space, values = new Float64Array(columns.length);
  const nodes = subCellCorners(space, space.cellNodes), points = subCellCorners(space, space.cellPoints);
  const gradients = new Float64Array(12), matrix = new Float64Array(corners * corners);
  for (let at = 0; at < nodes.length; at += corners) {
    const volume = allGradients(space, points, at, gradients);
    ofCell(matrix, gradients, points, at);
    for (let a = 0; a < corners; a++) {
      if (nodes[at + a] >= owned) continue;
      for (let b = 0, first = start[nodes[at + a]]; b < corners; b++) {
        let slot = first;
        for (const column = nodes[at + b]; columns[slot] !== column;) slot++;
        values[slot] += volume * matrix[a * corners + b];
      }
    }
  }
  return values;
}

/** Writes the products of a sub-cell's gradients. */
export function gradientProducts(matrix: Float64Array, gradients: Float64Array, d: number): void {
  for (let a = 0; a <= d; a++) {
    for (let b = 0; b <= a; b++) matrix[a * (d + 1) + b] = matrix[b * (d + 1) + a] = dotAt(gradients, a, b, d);
  }
}

// Several plugins ask for it during set-up, and none afterwards.
const stiffnesses = new WeakMap<SubMesh, WeakRef<Float64Array>>();

/** The P1 stiffness matrix of the sub-mesh: a sparser stand-in for the element's, with nearly its spectrum. Only read it. */
export function subMeshStiffness(space: Space, subMesh: SubMesh): Csr {
  const { pattern } = subMesh;
  const values = stiffnesses.get(subMesh)?.deref() ??
    assembleOnSubMesh(space, pattern, (matrix, gradients) => gradientProducts(matrix, gradients, space.dimension));
  stiffnesses.set(subMesh, new WeakRef(values));
  return { rowStart: pattern.start, columns: pattern.columns, values };
}
