import { compiled } from "../kernels/compiled.ts";
import { Field } from "../linalg/field.ts";
import type { Pattern } from "../linalg/pattern.ts";
import { reduceNumber } from "../parallel/collectives.ts";
import { edgeFaces, edgeLender, edgeRecovery, evenLightness } from "./edge_shapes.ts";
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

/** For each of some cells, a bit for each of its nodes that is light. */
const lightMasks = compiled(
  function lightMasks(cells: Int32Array, cellNodes: Int32Array, size: number, isLight: Int32Array): Int32Array {
    const masks = new Int32Array(cells.length);
    for (let k = 0; k < cells.length; k++) {
      for (let a = 0; a < size; a++) masks[k] |= isLight[cellNodes[cells[k] * size + a]] << a;
    }
    return masks;
  },
);

/** The uneven cells whose light nodes are those of one `mask`. */
interface Group
  extends
    Record<"cells" | "masks", Int32Array>,
    Record<"mask" | "size" | "d", number>,
    Record<"recovery" | "cellVolumes", Float64Array> {}

/** As `edgeFaces`, for the loads of a uniform flux along an axis, from each cell's own `derivative`. */
const addUnevenFaces = compiled(function addUnevenFaces(
  { faces, ofCells }: EdgeGraph,
  { cells, masks, mask, size, d, recovery, cellVolumes }: Group,
  derivative: Float64Array,
  axis: number,
): void {
  const loads = new Float64Array(size), pairs = recovery.length / size | 0;
  for (let k = 0; k < cells.length; k++) {
    if (masks[k] !== mask) continue;
    for (let a = 0, at = k * size * size; a < size; a++) {
      loads[a] = 0;
      for (let b = 0; b < size; b++) loads[a] += derivative[at + b * size + a] - derivative[at + a * size + b];
    }
    for (let e = 0; e < pairs; e++) {
      const code = ofCells[cells[k] * pairs + e];
      let face = 0;
      for (let a = 0; a < size; a++) face -= recovery[e * size + a] * loads[a] / 2;
      if (code >= 0) faces[(code >> 1) * d + axis] += (1 - 2 * (code & 1)) * cellVolumes[cells[k]] * face;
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
      loans: new Float64Array(pairs.length),
    };
    edgeLender(element, lightness)(reference.loans, element.weights, 0);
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

  /** Cells with the same light nodes share a recovery, and are measured together. */
  #measureUneven(operators: Operators): void {
    const { space: { dimension: d, cellNodes, element }, cellVolumes, nodes: { heap } } = operators;
    const { size, edges: { length: pairs } } = element, { cells, derivative, shares } = operators.uneven!;
    const masks = lightMasks(cells, cellNodes, size, this.isLight), even = evenLightness(element);
    for (const mask of new Set(masks)) {
      const lightness = even.map((_, a) => (mask >> a & 1) === 1), isEven = lightness.join() === even.join();
      const recovery = isEven ? this.recovery : heap.floats(edgeRecovery(element, lightness));
      const group = { cells, masks, mask, size, recovery, cellVolumes, d };
      derivative.forEach((matrices, axis) => addUnevenFaces(this, group, matrices, axis));
      if (mask === 0) continue;
      const loans = new Float64Array(pairs), lend = edgeLender(element, lightness);
      cells.forEach((cell, k) => {
        if (masks[k] !== mask) return;
        if (!isEven) this.otherRecoveries.set(cell, recovery);
        lend(loans, shares, k * size);
        for (let e = 0; e < pairs; e++) {
          const code = this.ofCells[cell * pairs + e];
          if (code >= 0) this.loans[code >> 1] += cellVolumes[cell] * loans[e];
        }
      });
    }
  }

  /** The other end of one of a node's edges. */
  across(edge: number, node: number): number {
    return this.ends[2 * edge] + this.ends[2 * edge + 1] - node;
  }
}
