// What an adaptive run knows of its mesh, and how a checkpoint keeps that.
import type { Simulation } from "../../core/plugin.ts";
import type { Hierarchy } from "../../numerics/refinement/hierarchy.ts";

/** What one look at the indicators leaves for the next. */
export interface Schedule {
  /** The next look is at this step or this time, whichever comes first. */
  readonly step: number;
  readonly time: number;
  /** The step at which a smaller mesh was last considered. */
  readonly trimmed: number;
  /** The margin that the mesh was given round the marks, in layers of base cells, and the time since which it has had it. */
  readonly reach: number;
  readonly since: number;
  /** The speed of the marks, as a share of the fastest wave's. */
  readonly share: number;
  /** The levels by which the wishes are lowered, to keep within the most nodes. */
  readonly relief: number;
}

export interface Refinement {
  readonly hierarchy: Hierarchy;
  schedule: Schedule;
  /** The Courant number, once a simulation has been built on it. */
  readonly cfl?: number;
}

export interface StoredRefinement {
  /** For each level, a bit for each vertex, the lowest first, in Base64. */
  readonly tags: readonly string[];
  readonly schedule: Schedule;
  readonly cfl?: number;
}

export function isDue({ schedule }: Refinement, { step, time, space, scenario }: Simulation): boolean {
  // A resumed run may have been given a lower cap.
  return step >= schedule.step || time >= schedule.time || space.whole.nodes > (scenario.maxNodes ?? Infinity);
}

export function storable({ hierarchy, schedule, cfl }: Refinement): StoredRefinement {
  const tags = hierarchy.tiers.map(({ tags }) => {
    const bytes = new Uint8Array(Math.ceil(tags.length / 8));
    for (let vertex = 0; vertex < tags.length; vertex++) bytes[vertex >> 3] |= tags[vertex] << (vertex & 7);
    return bytes.toBase64();
  });
  return { tags, schedule, cfl };
}

/** The tags of one level, for its `count` vertices. */
export function storedTags({ tags }: StoredRefinement, level: number, count: number): Uint8Array {
  const bytes = Uint8Array.fromBase64(tags[level] ?? "");
  return new Uint8Array(count).map((_, vertex) => bytes[vertex >> 3] >> (vertex & 7) & 1);
}
