// When the mesh changes, and to what. A change costs several steps, so the new mesh is fine for some way round what the
// indicators mark. It lasts until they come near the end of that margin, or until much of it is no longer needed.
import type { Simulation } from "../../core/plugin.ts";
import type { Hierarchy } from "../../numerics/refinement/hierarchy.ts";
import { type Demand, marginOf, wishesOf } from "../../numerics/refinement/marking.ts";
import { affordable } from "./budget.ts";
import type { Indication } from "./indication.ts";
import type { Refinement, Schedule } from "./refinement.ts";

const REACH = 12;
/** The mesh changes when the fastest wave could cross the margin in fewer steps than this. */
const FEWEST_STEPS = 2;
/** A wish must exceed the mesh by this much of a level to force a change, so that a flickering one does not. */
const HYSTERESIS = 0.25;
/** A smaller mesh is considered after so many steps, and taken if it has at most this share of the added cells. */
const STEPS_BETWEEN_TRIMS = 40;
const WORTH_TRIMMING = 0.8;

function isSame(one: Hierarchy, other: Hierarchy): boolean {
  return one.leafCount === other.leafCount && one.tiers.length === other.tiers.length &&
    one.tiers.every(({ cuts }, level) => cuts.every((cut, cell) => cut === other.tiers[level].cuts[cell]));
}

/** The level that the finest cells will have. */
function topLevel({ wishes }: Demand, finest: number): number {
  return Math.max(1, Math.min(finest, Math.ceil(wishes[0].reduce((a, b) => Math.max(a, b)))));
}

function reportShortage(sim: Simulation, limit: "memory" | "nodes"): void {
  if (sim.comm.rank === 0) sim.count("meshes coarser than the indicators asked");
  sim.warn(
    limit === "nodes"
      ? `The indicators ask for more than ${sim.scenario.maxNodes} nodes, so the mesh is coarser. Raise --max-nodes if you can.`
      : "The indicators ask for more nodes than fit in memory, so the mesh is coarser. Use more threads or ranks.",
  );
}

/** The refinement to go on with: the same hierarchy or another, and when to look again. Every rank must call it. */
export function revise(sim: Simulation, { hierarchy: old, schedule }: Refinement, indication: Indication): Refinement {
  const { step, time, space: { degree }, scenario: { adapt: finest = 0 } } = sim, { isHeldBack, rate } = indication;
  const [marked, still] = [indication.moving, indication.still].map((wanted) =>
    wanted && { wishes: wishesOf(old, wanted), reach: 0 }
  );
  const moving = marked && { ...marked, reach: REACH / degree / 2 ** topLevel(marked, finest) };
  const scheduleFor = (margin: number, rest: Pick<Schedule, "trimmed" | "relief">): Schedule => ({
    ...rest,
    step: isHeldBack && !rest.relief ? step + 1 : rest.trimmed + STEPS_BETWEEN_TRIMS,
    time: Math.min(time + margin / rate, Number.MAX_VALUE),
  });
  const margin = moving ? marginOf(old, moving, finest, schedule.relief + HYSTERESIS) : Infinity;
  const isOutgrown = margin <= FEWEST_STEPS * rate * sim.cfl / sim.crossingRate ||
    still && marginOf(old, { ...still, reach: Number.MIN_VALUE }, finest, schedule.relief) === 0;
  if (!isOutgrown && step < schedule.trimmed + STEPS_BETWEEN_TRIMS) {
    return { hierarchy: old, schedule: scheduleFor(margin, schedule) };
  }
  const { hierarchy, relief, limit } = affordable(sim, old, [moving ?? [], still ?? []].flat());
  const added = ({ leafCount, tiers }: Hierarchy): number => leafCount - tiers[0].cuts.length;
  const isTooLarge = sim.space.whole.nodes > (sim.scenario.maxNodes ?? Infinity);
  if (!isOutgrown && !isTooLarge && added(hierarchy) >= WORTH_TRIMMING * added(old)) {
    return { hierarchy: old, schedule: scheduleFor(margin, { ...schedule, trimmed: step }) };
  }
  if (relief > 0) reportShortage(sim, limit);
  const next = scheduleFor(moving?.reach ?? Infinity, { trimmed: step, relief });
  return { hierarchy: isSame(hierarchy, old) ? old : hierarchy, schedule: next };
}
