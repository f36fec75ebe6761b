import { describePlace } from "../numerics/support/errors.ts";
import { shareJson } from "../numerics/parallel/collectives.ts";
import type { Simulation } from "./simulation.ts";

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
