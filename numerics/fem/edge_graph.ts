import { compiled } from "../kernels/compiled.ts";
import { denseMatrix, invert } from "../linalg/dense.ts";
import type { Pattern } from "../linalg/pattern.ts";
import { type Element, slopeIntegrals } from "./element.ts";
import { type Graph, groupByKey } from "./graph.ts";
import type { Operators } from "./operators.ts";
import type { Space } from "./space.ts";

/** The share of its weight that a node lends to those of its neighbours that have none. */
const LENT_SHARE = 1 / 8;

/**
 * Of all transfers f_ab = -f_ba with sum_b f_ab = r_a, takes the smallest: f_ab = k_ab (y_a - y_b), where y solves the
 * graph's Laplace equation and k_ab counts the sub-cells on the edge. Returns the matrix, edges by
 * nodes, from the loads r to what each edge's first node receives from its second.
 */
export function edgeRecovery({ size, subCells, edges: pairs, weights }: Element): Float64Array {
  const conductance = (a: number, b: number): number =>
    a === b || weights[a] <= 0 && weights[b] <= 0 ? 0 : subCells.filter((c) => c.includes(a) && c.includes(b)).length;
  const nodes = [...weights.keys()];
  // The added constant makes the Laplacian regular, and drops out of the differences.
  const inverse = invert(
    denseMatrix(
      size,
      (a, b) => 1 + (a === b ? nodes.reduce((sum, c) => sum + conductance(a, c), 0) : -conductance(a, b)),
    ),
  );
  const rows = pairs.flatMap(([a, b]) =>
    nodes.map((c) => conductance(a, b) * (inverse[a * size + c] - inverse[b * size + c]))
  );
  return Float64Array.from(rows);
}

/** The ends of the sub-mesh's edges, but for those between two nodes without weight. `weights` are the element's. */
const listEdges = compiled(
  function listEdges(
    { rows, start, columns }: Pattern,
    { cellNodes, total }: Space,
    weights: Float64Array,
  ): Int32Array {
    const isLight = new Uint8Array(total), ends = new Int32Array(2 * columns.length);
    for (let at = 0; at < cellNodes.length; at += weights.length) {
      for (let a = 0; a < weights.length; a++) isLight[cellNodes[at + a]] = Number(weights[a] <= 0);
    }
    let count = 0;
    for (let i = 0; i < rows; i++) {
      for (let k = start[i]; k < start[i + 1]; k++) {
        if (columns[k] > i && !(isLight[i] && isLight[columns[k]])) ends[count++] = i, ends[count++] = columns[k];
      }
    }
    return ends.subarray(0, count);
  },
);

const findPatches = compiled(
  function findPatches({ start: firstEdge, neighbours: edges }: Graph, ends: Int32Array): Graph {
    const nodes = firstEdge.length - 1,
      start = new Int32Array(nodes + 1),
      neighbours = new Int32Array(edges.length + nodes);
    for (let node = 0, to = 0; node < nodes; node++) {
      neighbours[to++] = node;
      for (let k = firstEdge[node]; k < firstEdge[node + 1]; k++) {
        neighbours[to++] = ends[2 * edges[k]] ^ ends[2 * edges[k] + 1] ^ node;
      }
      start[node + 1] = to;
    }
    return { start, neighbours };
  },
);

/** For each entry of a pattern that holds the edges, the edge from its row to its column, or -1. */
const edgesOfEntries = compiled(function edgesOfEntries(
  { rows, start, columns }: Pattern,
  { start: firstEdge, neighbours: edges }: Graph,
  { neighbours: patches }: Graph,
): Int32Array {
  // Behind the entries is the assembler's spare place.
  const ofEntries = new Int32Array(columns.length + 1), edgeTo = new Int32Array(firstEdge.length - 1).fill(-1);
  for (let row = 0; row < rows; row++) {
    const first = firstEdge[row], end = firstEdge[row + 1];
    for (let k = first; k < end; k++) edgeTo[patches[k + row + 1]] = edges[k];
    for (let k = start[row], last = start[row + 1]; k < last; k++) ofEntries[k] = edgeTo[columns[k]];
    for (let k = first; k < end; k++) edgeTo[patches[k + row + 1]] = -1;
  }
  ofEntries[columns.length] = -1;
  return ofEntries;
});

/** The edges of the reference element: their ends, their faces for each barycentric direction, and their loans. */
interface ReferenceEdges {
  readonly size: number;
  readonly pairs: Int32Array;
  readonly faces: Float64Array;
  readonly loans: Float64Array;
}

const measureEdges = compiled(function measureEdges(
  { faces, loans, ofCells }: EdgeGraph,
  slots: Int32Array,
  ofEntries: Int32Array,
  { dimension: d, cellNodes }: Space,
  { cellVolumes, cellGradients }: Operators,
  { size, pairs, faces: ownFaces, loans: ownLoans }: ReferenceEdges,
): void {
  for (let cell = 0; cell < cellVolumes.length; cell++) {
    for (let e = 0; e < ownLoans.length; e++) {
      // Which way an edge runs is a matter of chance, so nothing branches on it.
      const isReversed = Number(cellNodes[cell * size + pairs[2 * e]] > cellNodes[cell * size + pairs[2 * e + 1]]);
      const a = pairs[2 * e + isReversed], b = pairs[2 * e + 1 - isReversed];
      const edge = ofEntries[slots[(cell * size + a) * size + b]], volume = (1 - 2 * isReversed) * cellVolumes[cell];
      ofCells[cell * ownLoans.length + e] = edge < 0 ? -1 : 2 * edge + isReversed;
      if (edge < 0) continue;
      if (ownLoans[e] > 0) loans[edge] += ownLoans[e] * cellVolumes[cell];
      for (let m = 0; m < d; m++) {
        const part = volume * ownFaces[m * ownLoans.length + e];
        for (let axis = 0; axis < d; axis++) faces[edge * d + axis] += part * cellGradients[(cell * d + m) * d + axis];
      }
    }
  }
});

/**
 * The sub-mesh as a finite volume mesh: each node is a volume, and each edge crosses the face between two. It has the
 * edges with an owned end. The first end of an edge has the lower number, and so is owned.
 */
export class EdgeGraph {
  /** The two ends of each edge. */
  readonly ends: Int32Array;
  /** For each node, ghosts too, its edges. */
  readonly around: Graph;
  /** For each node, itself and then the other ends of its edges, in their order. */
  readonly patches: Graph;
  /** For each edge, c: half the face's area times its normal, which points from the first end to the second. */
  readonly faces: Float64Array;
  /** For each edge to a node without weight, the volume that the other end lends it. Empty if all nodes have weight. */
  readonly loans: Float64Array;
  /**
   * For each edge of each cell: twice its number here, plus 1 if it runs the other way. -1 if it has none.
   * @internal
   */
  readonly ofCells: Int32Array;

  /** Builds it for this rank. */
  constructor(operators: Operators) {
    const { space, subMesh, assembler, nodes: { heap } } = operators;
    const { dimension: d, element, total } = space, { size, edges: pairs } = element, recovery = edgeRecovery(element);
    const ends = listEdges(subMesh.pattern, space, Float64Array.from(element.weights)),
      around = groupByKey(ends, total, 2);
    const inHeap = (graph: Graph): Graph => ({
      start: heap.integers(graph.start),
      neighbours: heap.integers(graph.neighbours),
    });
    this.ends = heap.integers(ends);
    this.around = inHeap(around);
    this.patches = inHeap(findPatches(this.around, this.ends));
    this.faces = heap.floats(d * ends.length / 2);
    this.ofCells = heap.integers(space.cellCount * pairs.length);
    const hasLight = space.cellCount > 0 && element.weights.some((weight) => weight <= 0);
    this.loans = new Float64Array(hasLight ? this.ends.length / 2 : 0);

    // A uniform flux F gives node a the load F.(integral of grad phi_a). The transfers of that load are -2 c.F.
    const faces = slopeIntegrals(element).flatMap((loads) =>
      pairs.map((_, e) => loads.reduce((sum, load, a) => sum - recovery[e * size + a] * load / 2, 0))
    );
    const reference = {
      size,
      pairs: Int32Array.from(pairs.flat()),
      faces: Float64Array.from(faces),
      loans: Float64Array.from(referenceLoans(element)),
    };
    const ofEntries = edgesOfEntries(assembler.pattern, this.around, this.patches);
    measureEdges(this, assembler.slots, ofEntries, space, operators, reference);
  }

  /** The other end of one of a node's edges. */
  across(edge: number, node: number): number {
    return this.ends[2 * edge] + this.ends[2 * edge + 1] - node;
  }
}

function referenceLoans({ weights, edges: pairs }: Element): number[] {
  const lenders = pairs.map(([a, b]) => weights[a] <= 0 ? b : weights[b] <= 0 ? a : -1);
  const debt = -weights.reduce((sum, weight) => sum + Math.min(0, weight), 0), share = (debt + LENT_SHARE) / (debt + 1);
  return lenders.map((a) => a < 0 ? 0 : share * weights[a] / lenders.filter((other) => other === a).length);
}
