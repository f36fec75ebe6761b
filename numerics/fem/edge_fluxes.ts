import { laxFriedrichsKernel } from "../kernels/edges.ts";
import type { Heap, Kernel } from "../kernels/heap.ts";
import type { Field } from "../linalg/field.ts";
import type { IndexSet } from "../support/index_set.ts";
import type { EdgeGraph } from "./edge_graph.ts";
import type { Operators } from "./operators.ts";

/** Lax-Friedrichs fluxes on some edges of a graph. The arrays follow the order of those edges. */
export class EdgeFluxes {
  /** For each edge, three numbers: its ends i and j, and its place in the order. */
  readonly ends: Int32Array;
  /** For each edge, the diffusion d, which the user sets, and then the vector c of its face. */
  readonly coefficients: Float64Array;
  /** For each edge, a row as long as a node's: what i has received from j. */
  readonly transfers: Float64Array;
  readonly #graph: EdgeGraph;
  readonly #heap: Heap;
  readonly #kernel: Kernel;
  readonly #dimension: number;
  readonly #stride: number;
  #count = 0;

  /** Prepares them for fields like `like`. */
  constructor({ nodes: { heap }, space: { dimension } }: Operators, graph: EdgeGraph, { stride }: Field) {
    const most = graph.ends.length / 2;
    this.ends = heap.integers(3 * most);
    this.coefficients = heap.floats((1 + dimension) * most);
    this.transfers = heap.floats(stride * most);
    this.#graph = graph;
    this.#heap = heap;
    this.#kernel = heap.compile("lax_friedrichs", laxFriedrichsKernel(dimension, stride));
    this.#dimension = dimension;
    this.#stride = stride;
  }

  /** Takes these edges, with no transfers yet. */
  begin({ members, size }: IndexSet): void {
    const { ends, coefficients } = this, graph = this.#graph, d = this.#dimension;
    for (let n = 0; n < size; n++) {
      ends[3 * n] = graph.ends[2 * members[n]];
      ends[3 * n + 1] = graph.ends[2 * members[n] + 1];
      ends[3 * n + 2] = n;
      for (let axis = 0; axis < d; axis++) coefficients[n * (1 + d) + 1 + axis] = graph.faces[members[n] * d + axis];
    }
    this.#count = size;
    this.#heap.clear(this.transfers.subarray(0, size * this.#stride));
  }

  /** Adds time (d (U_j - U_i) - c.(F_j - F_i)) to the `gains` of i, the like to those of j, and books the transfers. */
  add(gains: Field, state: Field, flux: readonly Field[], time: number): void {
    const fields = [gains, state, ...flux], list = this.ends.byteOffset;
    if (flux.length !== this.#dimension || fields.some(({ stride }) => stride !== this.#stride)) {
      throw new Error("Edge fluxes need a flux for each axis, and fields of one width.");
    }
    const arrays = [this.coefficients, this.transfers, ...fields.map(({ data }) => data)];
    this.#kernel(list, list + 12 * this.#count, ...arrays.map(({ byteOffset }) => byteOffset), time);
  }
}
