import { boundLoop } from "../kernels/bound_loop.ts";
import { laxFriedrichsKernel } from "../kernels/edges.ts";
import type { Heap, Kernel } from "../kernels/heap.ts";
import { Field } from "../linalg/field.ts";
import { recall } from "../support/recall.ts";
import type { EdgeRegion } from "./edge_region.ts";
import type { Operators } from "./operators.ts";

interface Given
  extends
    Record<"d" | "stride" | "step" | "vector" | "owned", number>,
    Record<"edges" | "inside" | "ends" | "list", Int32Array>,
    Record<"faces" | "coefficients" | "areas" | "u" | "velocities" | "speeds", Float64Array>,
    Record<"openings" | "outflows" | "divergences" | "volumes", Float64Array> {}

/** Sets `openings` to |sum_j c_ij| at each node. */
function findOpenings({ d, step, ends, faces, velocities: sums, openings }: Given): void {
  for (let edge = 0; 2 * edge < ends.length; edge++) {
    for (let axis = 0; axis < d; axis++) {
      sums[ends[2 * edge] * step + axis] += faces[edge * d + axis];
      sums[ends[2 * edge + 1] * step + axis] -= faces[edge * d + axis];
    }
  }
  for (let node = 0; node < openings.length; node++) {
    let square = 0;
    for (let axis = 0; axis < d; axis++) square += sums[node * step + axis] * sums[node * step + axis];
    openings[node] = Math.sqrt(square);
  }
}

function gatherEdges({ d, edges, ends, faces, list, coefficients, areas }: Given): void {
  for (let n = 0; n < edges[0]; n++) {
    const edge = edges[1 + n];
    let square = 0;
    list[3 * n] = ends[2 * edge], list[3 * n + 1] = ends[2 * edge + 1], list[3 * n + 2] = n;
    for (let axis = 0; axis < d; axis++) {
      coefficients[n * (1 + d) + 1 + axis] = faces[edge * d + axis];
      square += faces[edge * d + axis] * faces[edge * d + axis];
    }
    areas[n] = Math.sqrt(square);
  }
}

function measureEdges(
  {
    d,
    stride,
    step,
    vector,
    owned,
    edges,
    inside,
    list,
    coefficients,
    areas,
    u,
    velocities,
    speeds,
    outflows,
    divergences,
    volumes,
  }: Given,
): number {
  for (let n = 0; n < edges[0]; n++) {
    const i = list[3 * n], j = list[3 * n + 1], at = n * (1 + d);
    let fromI = 0, fromJ = 0, charge = 0;
    for (let axis = 0; axis < d; axis++) {
      const c = coefficients[at + 1 + axis];
      fromI += c * velocities[i * step + axis];
      fromJ += c * velocities[j * step + axis];
      if (vector >= 0) charge += c * (u[j * stride + vector + axis] - u[i * stride + vector + axis]);
    }
    fromI = Math.abs(fromI) + areas[n] * speeds[i];
    fromJ = Math.abs(fromJ) + areas[n] * speeds[j];
    // The greater of the two, without a branch.
    const diffusion = 0.5 * (fromI + fromJ + Math.abs(fromI - fromJ));
    coefficients[at] = diffusion;
    outflows[i] += diffusion, outflows[j] += diffusion;
    divergences[i] += charge, divergences[j] += charge;
  }
  let fastest = 0;
  for (let n = 1; n <= inside[0]; n++) {
    if (inside[n] < owned) fastest = Math.max(fastest, outflows[inside[n]] / volumes[inside[n]]);
  }
  return fastest;
}

/**
 * Lax-Friedrichs fluxes on a region's edges. Each node has a velocity v and a further speed s, and the diffusion d_ij is
 * the greater of |v.c_ij| + s |c_ij| at an edge's ends.
 */
export class EdgeFluxes {
  /** For each of the region's edges in turn, a row as long as a node's: what its first end has received from its second. */
  readonly transfers: Float64Array;
  /** At each node, v and s, which the user sets. */
  readonly velocities: Field;
  /** See `velocities`. */
  readonly speeds: Field;
  /** At each node, |sum_j c_ij|. It is zero except on the boundary. */
  readonly openings: Field;
  /** `measure` adds sum_j d_ij to this. */
  readonly outflows: Field;
  /** `measure` adds sum_j c_ij.(V_j - V_i) to this, for a vector V of the state: its divergence times the volume. */
  readonly divergences: Field;
  readonly #region: EdgeRegion;
  readonly #heap: Heap;
  readonly #state: Field;
  readonly #given: Given;
  readonly #kernel: Kernel;
  readonly #gather: () => void;
  readonly #measure: () => number;

  /** Prepares them for a `state`, whose nodes have `volumes`. `vector` is the offset of V, if there is one. */
  constructor({ nodes, space }: Operators, region: EdgeRegion, state: Field, volumes: Field, vector = -1) {
    const { heap } = nodes, { dimension: d, owned } = space, { ends, faces } = region.graph, most = ends.length / 2;
    const { stride } = state;
    this.transfers = heap.floats(stride * most);
    [this.velocities, this.speeds, this.openings, this.outflows, this.divergences] = [d, 1, 1, 1, 1].map((width) =>
      new Field(nodes, width)
    );
    const given = this.#given = {
      ...{ d, stride, vector, owned, ends, faces, step: this.velocities.stride, u: state.data, volumes: volumes.data },
      ...{ edges: region.edges.data, inside: region.inside.data, list: heap.integers(3 * most) },
      ...{ coefficients: heap.floats((1 + d) * most), areas: heap.floats(most) },
      ...{ velocities: this.velocities.data, speeds: this.speeds.data, openings: this.openings.data },
      ...{ outflows: this.outflows.data, divergences: this.divergences.data },
    };
    this.#region = region;
    this.#heap = heap;
    this.#state = state;
    this.#kernel = heap.compile("lax_friedrichs", recall(laxFriedrichsKernel, d, stride));
    this.#gather = boundLoop(heap, gatherEdges, given);
    this.#measure = boundLoop(heap, measureEdges, given);
    boundLoop(heap, findOpenings, given)();
  }

  /** Takes the region's present edges, with no transfers yet. */
  begin(): void {
    this.#gather();
    this.#heap.clear(this.transfers.subarray(0, this.#region.edges.size * this.#state.stride));
  }

  /** Finds each d_ij. Returns the greatest outflow over the volume among the owned nodes inside. */
  measure(): number {
    return this.#measure();
  }

  /** Adds time (d_ij (U_j - U_i) - c_ij.(F_j - F_i)) to the `gains` of i, the like to those of j, and books the transfers. */
  add(gains: Field, flux: readonly Field[], time: number): void {
    const { d, stride, list: { byteOffset: list }, coefficients } = this.#given, fields = [gains, this.#state, ...flux];
    if (flux.length !== d || fields.some((field) => field.stride !== stride)) {
      throw new Error("Edge fluxes need a flux for each axis, and fields of one width.");
    }
    const arrays = [coefficients, this.transfers, ...fields.map(({ data }) => data)];
    this.#kernel(list, list + 12 * this.#region.edges.size, ...arrays.map(({ byteOffset }) => byteOffset), time);
  }
}
