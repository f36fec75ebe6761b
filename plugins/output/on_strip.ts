import type { Simulation } from "../../toolkit.ts";

/** Whether the run is a 1D problem on triangles. Once a strip is refined, its cells no longer show that. */
export function isOnStrip({ scenario }: Simulation): boolean {
  return scenario.mesh.description.name === "strip";
}
