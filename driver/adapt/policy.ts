// When the mesh changes, and to what. A change costs several steps, so the new mesh is fine for some way round what the
// indicators mark. It lasts until they come near the end of that margin, or until much of it is no longer needed.
// Distances are in layers of base cells. No clock is read, so that a run can be repeated to the bit.
import type { Simulation } from "../../core/plugin.ts";
import type { Hierarchy } from "../../numerics/refinement/hierarchy.ts";
import { type Demand, depthOf, marginOf, topLevel, type Wishes, wishesOf } from "../../numerics/refinement/marking.ts";
import { affordable } from "./budget.ts";
import type { Indication } from "./indication.ts";
import type { Refinement, Schedule } from "./refinement.ts";

/** What a change of mesh costs, in steps. */
const COST = 5;
/** A margin that would last fewer steps than this is not worth another look. */
const FEWEST_STEPS = 3;
/** However slowly the marks have moved, they are expected at this share of the fastest wave's speed. */
const SLOWEST = 0.25;
/** Marks flicker. So they count if they exceed the mesh by this much of a level, or else if they are this share of all. */
const FIRM = 0.5;
const MANY = 0.02;
/** A smaller mesh is considered after so many steps, and taken if it has at most this share of the added cells. */
const STEPS_BETWEEN_TRIMS = 40;
const WORTH_TRIMMING = 0.8;

function isSame(one: Hierarchy, other: Hierarchy): boolean {
  return one.leafCount === other.leafCount && one.tiers.length === other.tiers.length &&
    one.tiers.every(({ cuts }, level) => cuts.every((cut, cell) => cut === other.tiers[level].cuts[cell]));
}

function reportShortage(sim: Simulation, limit: "memory" | "nodes"): void {
  if (sim.comm.rank === 0) sim.count("meshes coarser than the indicators asked");
  sim.warn(
    limit === "nodes"
      ? `The indicators ask for more than ${sim.scenario.maxNodes} nodes, so the mesh is coarser. Raise --max-nodes if you can.`
      : "The indicators ask for more nodes than fit in memory, so the mesh is coarser. Use more threads or ranks.",
  );
}

/** The thickness of the cells that are cut into the finest ones. Margins come in whole rings of them. */
function ringOf(wishes: Wishes, finest: number, relief: number): number {
  return 2 ** (1 - Math.max(1, topLevel(wishes, finest, relief)));
}

/**
 * The margin that costs least. If the mesh without one is D deep (its nodes over those in a layer round it) and the marks
 * move v in a step, a margin b makes a step cost (D + b) (1 + COST v / b), which is least for b^2 = COST v D.
 */
function bestReach(sim: Simulation, bare: Hierarchy, ring: number, share: number): number {
  const stride = share * sim.cfl / sim.space.degree * ring / 2;
  return ring * Math.max(1, Math.round(Math.sqrt(COST * stride * depthOf(bare)) / ring));
}

/** How far the marks may still move. */
function marginFor(old: Hierarchy, wishes: Wishes, finest: number, { reach, relief }: Schedule): number {
  const forFirm = marginOf(old, { wishes, reach }, finest, relief + FIRM);
  return forFirm && marginOf(old, { wishes, reach: forFirm }, finest, relief, MANY);
}

/** The refinement to go on with: the same hierarchy or another, and when to look again. Every rank must call it. */
export function revise(sim: Simulation, { hierarchy: old, schedule }: Refinement, indication: Indication): Refinement {
  const { step, time, scenario: { adapt: finest = 0, maxNodes = Infinity } } = sim, { isHeldBack, rate } = indication;
  const [moving, still] = [indication.moving, indication.still].map((wanted) => wanted && wishesOf(old, wanted));
  const { reach, since } = schedule;
  const margin = moving ? marginFor(old, moving, finest, schedule) : Infinity;
  const ring = moving ? ringOf(moving, finest, schedule.relief) : 1;
  // Marks start on average a ring inside their margin.
  const seen = (reach + ring - margin) / (rate * (time - since));
  const share = time > since ? Math.max(SLOWEST, Math.min(1, seen || 0)) : schedule.share;
  function lookingAgain(hierarchy: Hierarchy, room: number, changes: Partial<Schedule> = {}): Refinement {
    const next = { ...schedule, share, ...changes }, isUnfinished = isHeldBack && !next.relief;
    const due = Math.min(time + room / (share * rate), Number.MAX_VALUE);
    return {
      hierarchy,
      schedule: { ...next, step: isUnfinished ? step + 1 : next.trimmed + STEPS_BETWEEN_TRIMS, time: due },
    };
  }

  const isOutgrown = margin <= FEWEST_STEPS * share * rate * sim.cfl / sim.crossingRate && margin < reach ||
    still && marginOf(old, { wishes: still, reach: Number.MIN_VALUE }, finest, schedule.relief) === 0 ||
    sim.space.whole.nodes > maxNodes;
  if (!isOutgrown && step < schedule.trimmed + STEPS_BETWEEN_TRIMS) return lookingAgain(old, margin);

  const demandsWith = (reach: number): Demand[] =>
    [moving ? { wishes: moving, reach } : [], still ? { wishes: still, reach: 0 } : []].flat();
  const bare = moving && !isHeldBack ? affordable(sim, old, demandsWith(0)).hierarchy : undefined;
  const wider = bare ? bestReach(sim, bare, ring, share) : ring;
  const { hierarchy, relief, limit } = affordable(sim, old, demandsWith(wider));
  const added = ({ leafCount, tiers }: Hierarchy): number => leafCount - tiers[0].cuts.length;
  const hasRoom = relief < schedule.relief;
  if (!isOutgrown && !hasRoom && added(hierarchy) >= WORTH_TRIMMING * added(old)) {
    return lookingAgain(old, margin, { trimmed: step });
  }
  if (relief > 0) reportShortage(sim, limit);
  const changes = { trimmed: step, relief, reach: wider, since: time };
  return lookingAgain(isSame(hierarchy, old) ? old : hierarchy, moving ? wider : Infinity, changes);
}
