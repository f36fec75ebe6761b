import { compiled } from "../kernels/compiled.ts";
import { Field } from "../linalg/field.ts";
import type { Pattern } from "../linalg/pattern.ts";
import { reduceNumber } from "../parallel/collectives.ts";
import { edgeFaces, edgeLoans, edgeRecovery, evenLightness } from "./edge_shapes.ts";
import { slopeIntegrals } from "./element.ts";
import { type Graph, groupByKey } from "./graph.ts";
import { lightNodes } from "./light_nodes.ts";
import type { Operators } from "./operators.ts";
import type { Space } from "./space.ts";

/** The ends of the sub-mesh's edges, but for those between two light nodes. */
const listEdges = compiled(
  function listEdges(
    { rows, start, columns }: Pattern,
    isLight: Int32Array,
  ): Int32Array {
    const ends = new Int32Array(2 * columns.length);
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
  { cellVolumes, cellGradients }: Pick<Operators, "cellVolumes" | "cellGradients">,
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
  /** For each node, ghosts too: 1 if it is light, with a weight that is too small to serve as a volume, or negative. */
  readonly isLight: Int32Array;
  /** For each edge to a light node, the volume that the other end lends it. Empty if the whole mesh has none. */
  readonly loans: Float64Array;
  /** In r-z, for each node, ghosts too: the integral of its basis function over r. Its faces lack that much of closing. */
  readonly hoopWeights?: Float64Array;
  /**
   * The matrix from a cell's loads to its edges' transfers, and the cells that have another, with more light nodes.
   * @internal
   */
  readonly recovery: Float64Array;
  /** @internal */
  readonly otherRecoveries: Map<number, Float64Array> = new Map();
  /**
   * For each edge of each cell: twice its number here, plus 1 if it runs the other way. -1 if it has none.
   * @internal
   */
  readonly ofCells: Int32Array;

  /** Builds it for this rank. Every rank must call it. */
  constructor(operators: Operators) {
    const { space, subMesh, assembler, uneven, nodes: { heap, comm } } = operators;
    const { dimension: d, element, total } = space, { size, edges: pairs } = element;
    const lightness = evenLightness(element), recovery = this.recovery = heap.floats(edgeRecovery(element, lightness));
    const isLight = this.isLight = heap.integers(lightNodes(operators)),
      ends = listEdges(subMesh.pattern, isLight),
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
    const hasLight = lightness.includes(true) || uneven && reduceNumber(comm, Number(isLight.includes(1)), "max") > 0;
    this.loans = new Float64Array(hasLight ? this.ends.length / 2 : 0);

    const reference = {
      size,
      pairs: Int32Array.from(pairs.flat()),
      faces: Float64Array.from(slopeIntegrals(element).flatMap((loads) => edgeFaces(recovery, loads))),
      loans: Float64Array.from(edgeLoans(element, element.weights, lightness)),
    };
    const ofEntries = edgesOfEntries(assembler.pattern, this.around, this.patches);
    const { cellVolumes, cellGradients } = operators;
    const ofEven = uneven ? cellVolumes.map((volume, cell) => uneven.places[cell] < 0 ? volume : 0) : cellVolumes;
    measureEdges(this, assembler.slots, ofEntries, space, { cellVolumes: ofEven, cellGradients }, reference);
    if (uneven) this.#measureUneven(operators);
    if (!operators.hoop) return;
    using ones = operators.nodes.borrow(1);
    const sums = new Field(operators.nodes, 1);
    ones.data.fill(1);
    operators.hoop.multiply(sums, ones, -1);
    sums.exchange();
    this.hoopWeights = sums.data;
  }

  #measureUneven(
    { space: { dimension: d, cellNodes, element }, uneven, cellVolumes, nodes: { heap } }: Operators,
  ): void {
    const { size, edges: { length: pairs } } = element, { cells, derivative, shares } = uneven!;
    const recoveries = new Map([[evenLightness(element).join(), this.recovery]]), loads = Array<number>(size).fill(0);
    cells.forEach((cell, k) => {
      const lightness = loads.map((_, a) => this.isLight[cellNodes[cell * size + a]] > 0), key = lightness.join();
      if (!recoveries.has(key)) recoveries.set(key, heap.floats(edgeRecovery(element, lightness)));
      const recovery = recoveries.get(key)!, codes = this.ofCells.subarray(cell * pairs, (cell + 1) * pairs);
      if (recovery !== this.recovery) this.otherRecoveries.set(cell, recovery);
      for (let axis = 0; axis < d; axis++) {
        for (let a = 0; a < size; a++) {
          loads[a] = uneven!.columnSum(k, axis, a);
          for (let b = 0; b < size; b++) loads[a] -= derivative[axis][(k * size + a) * size + b];
        }
        edgeFaces(recovery, loads).forEach((face, e) => {
          if (codes[e] >= 0) {
            this.faces[(codes[e] >> 1) * d + axis] += (1 - 2 * (codes[e] & 1)) * cellVolumes[cell] * face;
          }
        });
      }
      if (!lightness.includes(true)) return;
      edgeLoans(element, [...shares.subarray(k * size, (k + 1) * size)], lightness).forEach((loan, e) => {
        if (codes[e] >= 0) this.loans[codes[e] >> 1] += cellVolumes[cell] * loan;
      });
    });
  }

  /** The other end of one of a node's edges. */
  across(edge: number, node: number): number {
    return this.ends[2 * edge] + this.ends[2 * edge + 1] - node;
  }
}
