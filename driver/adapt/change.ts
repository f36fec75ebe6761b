// Moves a run to another refinement of its base mesh.
import type { CompleteScenario, RankSimulation } from "../../core/simulation.ts";
import type { Operators } from "../../numerics/fem/operators.ts";
import { selectRows } from "../../numerics/linalg/tables.ts";
import type { MeshSource } from "../../numerics/mesh/mesh.ts";
import { buildInSlices, sliceOfWhole } from "../../numerics/mesh/slice.ts";
import type { Hierarchy } from "../../numerics/refinement/hierarchy.ts";
import { Interpolation } from "../../numerics/refinement/interpolation.ts";
import { leafMesh } from "../../numerics/refinement/leaf_mesh.ts";
import { Overlay } from "../../numerics/refinement/overlay.ts";
import { PatchBounds } from "../../numerics/refinement/patch_bounds.ts";
import { PatchTotals, type Side } from "../../numerics/refinement/patch_totals.ts";
import { buildSimulation, type Built, type Surroundings } from "../build.ts";
import { type Carrier, carryOver, restoreTotals } from "../remesh.ts";
import { indicate } from "./indication.ts";
import { revise } from "./policy.ts";
import type { Refinement } from "./refinement.ts";
import { stateLimits } from "./state_limits.ts";

/** A simulation on a hierarchy's leaves, with an empty state. It takes the memory of the one before `old`. */
export async function buildRefined(
  scenario: CompleteScenario,
  refinement: Refinement,
  where: Surroundings,
  old?: Built,
): Promise<Built> {
  const { hierarchy } = refinement;
  const mesh: MeshSource = {
    description: {},
    build: buildInSlices((_, comm) => sliceOfWhole(leafMesh(hierarchy), comm)),
  };
  const built = await buildSimulation(scenario, { mesh }, where, true, old?.sim.operators.nodes.heap);
  return { ...built, mesh: sliceOfWhole(hierarchy.base, where.comm), refinement };
}

function refiningCarrier(old: RankSimulation, sim: RankSimulation, from: Hierarchy, to: Hierarchy): Carrier {
  const overlay = new Overlay(from, to), { patchCount } = overlay, limits = stateLimits(old);
  const sideOf = (operators: Operators, patches: Int32Array): Side => (
    { operators, patches: selectRows(patches, 1, operators.space.cellIds) }
  );
  const before = sideOf(old.operators, overlay.oldPatches), after = sideOf(sim.operators, overlay.newPatches);
  const interpolation = new Interpolation(old.operators, sim.operators, overlay);
  const totals = new PatchTotals(before, after, patchCount);
  return (field, source, rule) => {
    if (rule === "interpolate") return void interpolation.apply(field, source, "mixture");
    const isBounded = limits.count > 0 && (field === sim.state || field === sim.previous);
    const bounds = isBounded ? new PatchBounds(limits, old.operators, source, before.patches, patchCount) : undefined;
    const held = interpolation.apply(field, source, bounds ?? "polynomial");
    if (held > 0 && field === sim.state) sim.count("change of mesh: new nodes held within bounds", held);
    if (!totals.restore(field, source, bounds)) restoreTotals(old, sim, field, source);
  };
}

/** The run on the mesh that its indicators ask for now, which may be the one that it has. Every rank must call it. */
export async function adapt(old: Built, where: Surroundings): Promise<Built> {
  const { sim } = old, present = old.refinement!;
  const refinement = sim.timed("indicator", () => revise(sim, present, indicate(sim, present.hierarchy)));
  if (refinement.hierarchy === present.hierarchy) {
    present.schedule = refinement.schedule;
    return old;
  }
  // What set-up counts, it has counted before.
  const counts = { ...where.accounts.counts }, built = await buildRefined(sim.scenario, refinement, where, old);
  where.accounts.counts = counts;
  carryOver(old, built, refiningCarrier(sim, built.sim, present.hierarchy, refinement.hierarchy));
  return built;
}
