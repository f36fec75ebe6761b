import { compiled } from "../kernels/compiled.ts";
import type { Heap } from "../kernels/heap.ts";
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

const pickCorners = compiled(
  function pickCorners(ofElements: Int32Array, size: number, recipe: Int32Array): Int32Array {
    const corners = new Int32Array((ofElements.length / size | 0) * recipe.length);
    for (let at = 0, out = 0; at < ofElements.length; at += size) {
      for (let k = 0; k < recipe.length; k++) corners[out++] = ofElements[at + recipe[k]];
    }
    return corners;
  },
);

/** The corners of all linear sub-cells, from the nodes or points of whole elements. */
export function subCellCorners(
  { element, degree }: Pick<Space, "element" | "degree">,
  ofElements: Int32Array,
): Int32Array {
  return degree === 1 ? ofElements : pickCorners(ofElements, element.size, Int32Array.from(element.subCells.flat()));
}

/** Like `simplexGeometry`, with the gradient of coordinate 0 first, and an unsigned volume. */
export function allGradients(
  d: number,
  points: Float64Array,
  corners: ArrayLike<number>,
  at: number,
  gradients: Float64Array,
): number {
  const volume = simplexGeometry(d, points, corners, at, gradients, d);
  for (let axis = 0; axis < d; axis++) {
    let sum = 0;
    for (let k = 1; k <= d; k++) sum -= gradients[k * d + axis];
    gradients[axis] = sum;
  }
  return Math.abs(volume);
}

/** The product of the vectors a and b among some of one length. */
export function dotAt(values: Float64Array, a: number, b: number, length: number): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += values[a * length + i] * values[b * length + i];
  return sum;
}

const measurePatches = compiled(function measurePatches(
  { dimension: d, degree, owned, points }: Space,
  cornerNodes: Int32Array,
  cornerPoints: Int32Array,
  { mass, steepness, viscosityFactor }: Omit<SubMesh, "pattern">,
): void {
  const corners = d + 1, counts = new Int32Array(owned), smallest = new Float64Array(owned).fill(Infinity);
  const gradients = new Float64Array(12);
  for (let at = 0; at < cornerNodes.length; at += corners) {
    const volume = allGradients(d, points, cornerPoints, at, gradients), share = volume / corners;
    let steepest = 0;
    for (let k = 0; k < corners; k++) steepest = Math.max(steepest, dotAt(gradients, k, k, d));
    for (let k = 0; k < corners; k++) {
      const node = cornerNodes[at + k];
      if (node >= owned) continue;
      mass[node] += share;
      counts[node]++;
      if (steepest > steepness[node]) steepness[node] = steepest;
      if (volume < smallest[node]) smallest[node] = volume;
    }
  }
  for (let node = 0; node < owned; node++) {
    steepness[node] = Math.sqrt(steepness[node]);
    // The viscous form scales with the element's size squared, and this brings it down to the node spacing's.
    viscosityFactor[node] = corners / 2 * mass[node] / (counts[node] * smallest[node]) / (degree * degree);
  }
}, () => [allGradients, simplexGeometry, dotAt]);

/** Gives the sub-cells equal parts of their cells' volumes, as the matrices of the sub-mesh do. */
function shareVolumes(
  { cellCount, owned }: Space,
  cornerNodes: Int32Array,
  volumes: Float64Array,
  mass: Float64Array,
): void {
  const corners = cornerNodes.length / cellCount;
  mass.fill(0);
  cornerNodes.forEach((node, k) => node < owned && (mass[node] += volumes[k / corners | 0] / corners));
}

/** Measures the sub-mesh. At degree 1 it is the mesh itself, and shares its pattern. Bent cells and rings give their `volumes`. */
export function buildSubMesh(space: Space, heap: Heap, meshPattern: Pattern, volumes?: Float64Array): SubMesh {
  const { dimension, owned, total } = space, nodes = subCellCorners(space, space.cellNodes);
  const measures = {
    mass: heap.floats(owned),
    steepness: heap.floats(owned),
    viscosityFactor: heap.floats(owned),
  };
  measurePatches(space, nodes, subCellCorners(space, space.cellPoints), measures);
  if (volumes) shareVolumes(space, nodes, volumes, measures.mass);
  if (space.degree === 1) return { pattern: meshPattern, ...measures };
  const { start, neighbours } = cellGraph(nodes, dimension + 1, owned, total);
  return { pattern: new Pattern(heap, start, neighbours), ...measures };
}
