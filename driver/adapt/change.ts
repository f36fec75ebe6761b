// Moves a run to another refinement of its base mesh.
import type { CompleteScenario } from "../../core/simulation.ts";
import type { MeshSource } from "../../numerics/mesh/mesh.ts";
import { buildInSlices, sliceOfWhole } from "../../numerics/mesh/slice.ts";
import { leafMesh } from "../../numerics/refinement/leaf_mesh.ts";
import { RefinedTransfer } from "../../numerics/refinement/transfer.ts";
import { buildSimulation, type Built, type Surroundings } from "../build.ts";
import { type Carrier, carryOver, restoreTotals } from "../remesh.ts";
import { indicate } from "./indication.ts";
import { revise } from "./policy.ts";
import type { Refinement } from "./refinement.ts";
import { stateLimits } from "./state_limits.ts";

/**
 * A simulation on a hierarchy's leaves, with an empty state. It takes the memory of the one before `old`. Meshes of as
 * many levels have the same kinds of cells, so the Courant number that they allow is measured on the first of them.
 */
export async function buildRefined(
  scenario: CompleteScenario,
  refinement: Refinement,
  where: Surroundings,
  old?: Built,
): Promise<Built> {
  const { hierarchy } = refinement;
  const mesh: MeshSource = {
    description: {},
    map: scenario.mesh.map,
    build: buildInSlices((_, comm) => sliceOfWhole(leafMesh(hierarchy), comm)),
  };
  const isAlike = old?.refinement?.hierarchy.tiers.length === hierarchy.tiers.length;
  const cfl = old ? isAlike && old.sim.cfl : refinement.cfl;
  const settled = scenario.measuresCfl && cfl ? { ...scenario, cfl, measuresCfl: false } : scenario;
  const built = await buildSimulation(settled, { mesh }, where, true, old?.sim.operators.nodes.heap, hierarchy);
  return {
    ...built,
    mesh: sliceOfWhole(hierarchy.base, where.comm),
    refinement: { ...refinement, cfl: built.sim.cfl },
  };
}

function refiningCarrier({ sim: old, refinement: from }: Built, { sim, refinement: to }: Built): Carrier {
  const limits = stateLimits(old);
  const transfer = new RefinedTransfer({ ...from!, operators: old.operators }, { ...to!, operators: sim.operators });
  return (field, source, rule) => {
    if (rule === "interpolate") return transfer.mix(field, source);
    if (rule === "greatest") return transfer.raise(field, source);
    const isWhole = transfer.conserve(
      field,
      source,
      field === sim.state || field === sim.previous ? limits : undefined,
    );
    if (field === sim.state) {
      const { held, flattened } = transfer.corrections;
      if (held > 0) sim.count("change of mesh: new nodes held within bounds", held);
      if (flattened > 0 && sim.comm.rank === 0) {
        sim.count("change of mesh: cells flattened to stay within bounds", flattened);
      }
    }
    if (!isWhole) restoreTotals(old, sim, field, source);
  };
}

/** The run on the mesh that its indicators ask for now, which may be the one that it has. Every rank must call it. */
export async function adapt(scenario: CompleteScenario, old: Built, where: Surroundings): Promise<Built> {
  const { sim } = old, present = old.refinement!;
  const refinement = sim.timed("indicator", () => revise(sim, present, indicate(sim, present)));
  if (refinement.hierarchy === present.hierarchy) {
    present.schedule = refinement.schedule;
    return old;
  }
  // What set-up counts, it has counted before.
  const counts = { ...where.accounts.counts }, built = await buildRefined(scenario, refinement, where, old);
  where.accounts.counts = counts;
  carryOver(old, built, refiningCarrier(old, built));
  return built;
}
