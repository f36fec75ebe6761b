import { locatePoints } from "../numerics/fem/locator.ts";
import { reduceNumber, shareJson } from "../numerics/parallel/collectives.ts";
import { describePlace } from "../numerics/support/errors.ts";
import type { Simulation } from "./plugin.ts";

/** What `complaint` says of the first node, in the mesh's own order, that it objects to. Every rank must call it. */
export function firstPlace(sim: Simulation, complaint: (node: number) => string | undefined): string | undefined {
  const { space: { owned, globalIds, coordinates, dimension }, comm } = sim;
  let first: { id: number; text: string } | null = null;
  for (let node = 0; node < owned; node++) {
    const problem: string | undefined = first && globalIds[node] > first.id ? undefined : complaint(node);
    if (problem === undefined) continue;
    const place = describePlace(coordinates.subarray(node * dimension, (node + 1) * dimension));
    first = { id: globalIds[node], text: `${problem} at ${place}` };
  }
  return shareJson(comm, first).filter((found) => found !== null).sort((a, b) => a.id - b.id)[0]?.text;
}

/** The integral of a pointwise function of the state, interpolated at the nodes. Every rank must call it. */
export function integrate(sim: Simulation, density: (u: Float64Array, at: number) => number): number {
  const { data, stride } = sim.state, { weights } = sim.operators;
  // Kahan's summation: a plain sum over a million nodes would lose more than the method does.
  let sum = 0, lost = 0;
  for (let node = 0; node < weights.length; node++) {
    const term = weights[node] * density(data, node * stride) - lost, next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return reduceNumber(sim.comm, sum, "sum");
}

/**
 * Prepares to give every rank all primitive components at some points, of `dimension` coordinates each. `nameOf` names
 * one that is outside the mesh. Every rank must call this, and its result.
 */
export function sampler(
  { operators, space: { cellNodes, dimension, element: { size } }, layout, state, comm, step, scenario }: Simulation,
  points: ArrayLike<number>,
  nameOf: (index: number) => string = (index) => `Point ${index + 1}`,
): () => Float64Array {
  const { indices, cells, basis } = locatePoints(operators, Float64Array.from(points), nameOf, step && scenario.adapt);
  const { width } = layout, w = new Float64Array(width);
  return () => {
    const values = new Float64Array(points.length / dimension * width);
    for (let k = 0; k < indices.length; k++) {
      for (let a = 0; a < size; a++) {
        layout.toPrimitive(state.data, cellNodes[cells[k] * size + a] * state.stride, w);
        for (let c = 0; c < width; c++) values[indices[k] * width + c] += basis[k * size + a] * w[c];
      }
    }
    comm.reduce(values, "sum");
    return values;
  };
}
