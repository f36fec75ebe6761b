// The mesh that an adaptive run starts on.
import { lagrangeElement } from "../../numerics/fem/element.ts";
import { numberNodes } from "../../numerics/fem/numbering.ts";
import type { Mesh } from "../../numerics/mesh/mesh.ts";
import { joinSlices } from "../../numerics/mesh/slice.ts";
import { analyseTopology } from "../../numerics/mesh/topology.ts";
import { asBase, buildHierarchy } from "../../numerics/refinement/hierarchy.ts";
import { InputError } from "../../numerics/support/errors.ts";
import { type Built, sliceOf, type Surroundings } from "../build.ts";
import { readCheckpoint } from "../checkpoint/checkpoints.ts";
import { examineInitialState } from "../first_state.ts";
import type { Plan } from "../plan.ts";
import { buildRefined } from "./change.ts";
import { hiddenFeatures } from "./hidden_features.ts";
import { forAllLeaves, indicate } from "./indication.ts";
import { revise } from "./policy.ts";
import { type Refinement, storedTags } from "./refinement.ts";

/** As if the last look were long ago. */
const UNSEEN: Refinement["schedule"] = {
  step: 0,
  time: 0,
  trimmed: -Number.MAX_VALUE,
  reach: Number.MIN_VALUE,
  since: 0,
  share: 1,
  relief: 0,
};
/** Beyond one for each level. Marks that still change then only flicker. */
const SPARE_PASSES = 2;

function checkBase(base: Mesh, { degree, maxNodes }: Plan["scenario"]): void {
  if (maxNodes === undefined) return;
  const { length } = numberNodes(base, analyseTopology(base), lagrangeElement(base.dimension, degree)).pointOfNode;
  if (length <= maxNodes) return;
  throw new InputError(
    `The coarsest mesh has ${length} nodes, more than --max-nodes ${maxNodes}. Raise that, or start with fewer --nodes.`,
  );
}

/** Says which mesh suits the first state. With `searches`, the scenario's function is looked at between the nodes too. */
function suited(built: Built, searches: boolean): Refinement {
  examineInitialState(built);
  const { sim } = built, { hierarchy, schedule } = built.refinement!, indication = indicate(sim, built.refinement!);
  const { moving } = indication;
  if (searches && moving) {
    forAllLeaves(sim, hiddenFeatures(sim)).forEach((level, leaf) => moving[leaf] = Math.max(moving[leaf], level));
  }
  return revise(sim, { hierarchy, schedule: { ...schedule, trimmed: UNSEEN.trimmed } }, indication);
}

/**
 * The simulation on the checkpoint's mesh, or else with a `draft` of the first state, which is made again on finer and finer
 * meshes until the indicators are content. Every rank must call it.
 */
export async function buildAdapted(
  { scenario, firstMesh, job, startTime }: Plan,
  where: Surroundings,
  draft?: (built: Built) => void,
): Promise<Built> {
  const { nodes, degree } = scenario, { comm, accounts, scenarioDirectory: directory } = where;
  const { mesh } = await sliceOf(firstMesh, { nodes, degree, directory }, where, job.resumes === true);
  const stored = job.resumes ? readCheckpoint(job.options.out!, true).run.refinement : undefined;
  const base = asBase(joinSlices(comm, mesh));
  checkBase(base, scenario);
  const hierarchy = buildHierarchy(
    base,
    ({ level, vertexCount }) => stored ? storedTags(stored, level, vertexCount) : new Uint8Array(vertexCount),
  )!;
  const warnings = accounts.warnings.length;
  let built = await buildRefined(
    scenario,
    { hierarchy, schedule: stored?.schedule ?? { ...UNSEEN, time: startTime, since: startTime }, cfl: stored?.cfl },
    where,
  );
  if (!draft) return built;
  for (let pass = 0;; pass++) {
    draft(built);
    const present = built.refinement!, refinement = suited(built, pass === 0 && job.options.from === undefined);
    if (refinement.hierarchy === present.hierarchy || pass === scenario.adapt! + SPARE_PASSES) {
      present.schedule = refinement.schedule;
      return built;
    }
    accounts.warnings.length = warnings, accounts.counts = {};
    built = await buildRefined(scenario, refinement, where, built);
  }
}
