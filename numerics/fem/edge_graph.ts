import { denseMatrix, invert } from "../linalg/dense.ts";
import { type Element, slopeIntegrals } from "./element.ts";
import { type Graph, groupByKey } from "./graph.ts";
import type { Operators } from "./operators.ts";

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

  /** Builds it for this rank. */
  constructor({ space, subMesh, weights, cellVolumes, cellGradients }: Operators) {
    const { dimension: d, element, cellNodes, cellCount, owned, total } = space, { start, columns } = subMesh.pattern;
    const { size, edges: pairs } = element, recovery = edgeRecovery(element);
    const isLight = new Uint8Array(total), ends: number[] = [];
    for (let k = 0; k < cellNodes.length; k++) isLight[cellNodes[k]] = Number(element.weights[k % size] <= 0);
    for (let i = 0; i < weights.length; i++) {
      for (let k = start[i]; k < start[i + 1]; k++) {
        if (columns[k] > i && !(isLight[i] && isLight[columns[k]])) ends.push(i, columns[k]);
      }
    }
    this.ends = Int32Array.from(ends);
    this.around = groupByKey(this.ends, total, 2);
    this.patches = this.#findPatches();
    this.faces = new Float64Array(d * ends.length / 2);
    this.loans = new Float64Array(isLight.includes(1) ? ends.length / 2 : 0);

    // A uniform flux F gives node a the load F.(integral of grad phi_a). The transfers of that load are -2 c.F.
    const faces = slopeIntegrals(element).map((loads) =>
      pairs.map((_, e) => loads.reduce((sum, load, a) => sum - recovery[e * size + a] * load / 2, 0))
    );
    const loans = referenceLoans(element);
    for (let cell = 0; cell < cellCount; cell++) {
      for (let e = 0; e < pairs.length; e++) {
        const a = cellNodes[cell * size + pairs[e][0]], b = cellNodes[cell * size + pairs[e][1]];
        if (a === b || Math.min(a, b) >= owned) continue;
        const edge = this.between(a, b), volume = a < b ? cellVolumes[cell] : -cellVolumes[cell];
        if (loans[e] > 0) this.loans[edge] += loans[e] * cellVolumes[cell];
        for (let m = 0; m < d; m++) {
          for (let axis = 0; axis < d; axis++) {
            this.faces[edge * d + axis] += volume * faces[m][e] * cellGradients[(cell * d + m) * d + axis];
          }
        }
      }
    }
  }

  #findPatches(): Graph {
    const { start, neighbours: edges } = this.around, neighbours = new Int32Array(edges.length + start.length - 1);
    for (let node = 0, to = 0; node + 1 < start.length; node++) {
      neighbours[to++] = node;
      for (let k = start[node]; k < start[node + 1]; k++) neighbours[to++] = this.across(edges[k], node);
    }
    return { start: start.map((first, node) => first + node), neighbours };
  }

  /** The other end of one of a node's edges. */
  across(edge: number, node: number): number {
    return this.ends[2 * edge] + this.ends[2 * edge + 1] - node;
  }

  /** The edge between two nodes, or -1. */
  between(a: number, b: number): number {
    const { start, neighbours: edges } = this.around, others = this.patches.neighbours;
    for (let k = start[a]; k < start[a + 1]; k++) if (others[k + a + 1] === b) return edges[k];
    return -1;
  }
}

function referenceLoans({ weights, edges: pairs }: Element): number[] {
  const lenders = pairs.map(([a, b]) => weights[a] <= 0 ? b : weights[b] <= 0 ? a : -1);
  const debt = -weights.reduce((sum, weight) => sum + Math.min(0, weight), 0), share = (debt + LENT_SHARE) / (debt + 1);
  return lenders.map((a) => a < 0 ? 0 : share * weights[a] / lenders.filter((other) => other === a).length);
}
