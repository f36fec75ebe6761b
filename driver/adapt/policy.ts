// When the mesh changes, and to what. A change costs several steps, so the new mesh is fine for some way round what the
// indicators mark. It lasts until they come near the end of that margin, or until much of it is no longer needed.
// Distances are in layers of base cells. No clock is read, so that a run can be repeated to the bit.
import type { Simulation } from "../../core/plugin.ts";
import type { Hierarchy } from "../../numerics/refinement/hierarchy.ts";
import { type Demand, depthOf, marginOf, topLevel, type Wishes, wishesOf } from "../../numerics/refinement/marking.ts";
import { type Affordable, affordable } from "./budget.ts";
import type { Indication } from "./indication.ts";
import type { Refinement, Schedule } from "./refinement.ts";

/** What a change of mesh costs, in steps. */
const COST = 5;
/** A margin that would last fewer steps than this is not worth another look. */
const FEWEST_STEPS = 3;
/** However slowly the marks have moved, they are expected at this share of the fastest wave's speed. */
const SLOWEST = 0.25;
/** Marks that have left their margin are taken to be this many times as fast as was thought. */
const ESCAPE = 1.5;
/** Marks that narrow seem slower than they are, so at each look their speed keeps at least this share of itself. */
const SLOWING = 0.8;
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

function reportShortage(sim: Simulation, limit: Affordable["limit"]): void {
  if (sim.comm.rank === 0) sim.count("meshes coarser than the indicators asked");
  sim.warn(
    limit === "nodes"
      ? `The indicators ask for more than ${sim.scenario.maxNodes} nodes, so the mesh is coarser. Raise --max-nodes if you can.`
      : "The indicators ask for more nodes than fit in memory, so the mesh is coarser. Use more threads or ranks.",
  );
}

/** The marks' speed as a share of the fastest wave's, and how far that takes them by the end of the run. */
interface Pace {
  readonly share: number;
  readonly way: number;
}

/** The thickness of the cells that are cut into the finest ones. Margins come in whole rings of them. */
function ringOf(wishes: Wishes, finest: number, relief: number): number {
  return 2 ** (1 - Math.max(1, topLevel(wishes, finest, relief)));
}

/**
 * The margin that costs least. If the mesh without one is D deep (its nodes over those in a layer round it) and the marks
 * move v in a step, a margin b makes a step cost (D + b) (1 + COST v / b), which is least for b^2 = COST v D.
 */
function bestReach(sim: Simulation, bare: Hierarchy, ring: number, { share, way }: Pace): number {
  const stride = share * sim.cfl / sim.space.degree * ring / 2, best = Math.sqrt(COST * stride * depthOf(bare));
  // A whole number of margins then covers the way to the end.
  const changes = Math.max(1, Math.round(way / best));
  return ring * Math.max(1, Math.round(way / changes / ring));
}

/** How far the marks may still move, and their speed so far as a share of the fastest wave's. */
function watch(
  sim: Simulation,
  { hierarchy, schedule }: Refinement,
  wishes: Wishes,
  rate: number,
): [margin: number, share: number] {
  const { reach, since, relief, share } = schedule, finest = sim.scenario.adapt!;
  const forFirm = marginOf(hierarchy, { wishes, reach }, finest, relief + FIRM);
  const margin = forFirm && marginOf(hierarchy, { wishes, reach: forFirm }, finest, relief, MANY);
  if (sim.time === since) return [margin, share];
  // Marks start on average a ring inside their margin. Those that have left it do not show by how much.
  const seen = (reach + ringOf(wishes, finest, relief) - margin) / (rate * (sim.time - since));
  return [margin, Math.min(1, Math.max(SLOWEST, seen || 0, (forFirm > 0 ? SLOWING : ESCAPE) * share))];
}

/** The hierarchy for some wishes, with the best margin round the moving ones. Every rank must call it. */
function propose(
  sim: Simulation,
  { hierarchy: old, schedule }: Refinement,
  [moving, still]: readonly (Wishes | undefined)[],
  pace: Pace | undefined,
): Affordable & { reach: number } {
  const demandsWith = (reach: number): Demand[] =>
    [moving ? { wishes: moving, reach } : [], still ? { wishes: still, reach: 0 } : []].flat();
  const ring = moving ? ringOf(moving, sim.scenario.adapt!, schedule.relief) : 1;
  const reach = moving && pace ? bestReach(sim, affordable(sim, old, demandsWith(0)).hierarchy, ring, pace) : ring;
  return { ...affordable(sim, old, demandsWith(reach)), reach };
}

/** The refinement to go on with: the same hierarchy or another, and when to look again. Every rank must call it. */
export function revise(sim: Simulation, present: Refinement, indication: Indication): Refinement {
  const { step, time, scenario: { adapt: finest = 0, maxNodes = Infinity } } = sim, { isHeldBack, rate } = indication;
  const { hierarchy: old, schedule } = present;
  const [moving, still] = [indication.moving, indication.still].map((wanted) => wanted && wishesOf(old, wanted));
  const [margin, share] = moving ? watch(sim, present, moving, rate) : [Infinity, schedule.share];
  const stride = share * rate * Math.min(sim.cfl / sim.crossingRate, sim.scenario.endTime),
    way = share * rate * (sim.scenario.endTime - time);
  function lookingAgain(hierarchy: Hierarchy, room: number, changes: Partial<Schedule> = {}): Refinement {
    const next = { ...schedule, share, ...changes };
    // If the waves speed up, as they do from an initial jump, the steps run out before the time.
    const steps = isHeldBack && !next.relief ? 1 : Math.ceil(room / stride) || 1;
    next.step = Math.min(step + steps, next.trimmed + STEPS_BETWEEN_TRIMS);
    next.time = Math.min(time + room / (share * rate), Number.MAX_VALUE);
    return { hierarchy, schedule: next };
  }

  const isOutgrown = margin < Math.min(schedule.reach, way) && margin <= FEWEST_STEPS * stride ||
    sim.space.whole.nodes > maxNodes ||
    still && marginOf(old, { wishes: still, reach: Number.MIN_VALUE }, finest, schedule.relief) === 0;
  if (!isOutgrown && step < schedule.trimmed + STEPS_BETWEEN_TRIMS) return lookingAgain(old, margin);

  // A mesh that is on its way to a finer one lasts for one step.
  const { hierarchy, relief, limit, reach } = propose(
    sim,
    present,
    [moving, still],
    isHeldBack ? undefined : { share, way },
  );
  if (relief > 0) reportShortage(sim, limit);
  const added = ({ leafCount, tiers }: Hierarchy): number => leafCount - tiers[0].cuts.length;
  const pays = step === 0 || (1 - hierarchy.leafCount / old.leafCount) * way / stride > COST || added(hierarchy) === 0;
  const isBetter = relief < schedule.relief || pays && added(hierarchy) < WORTH_TRIMMING * added(old);
  if (!isOutgrown && !isBetter) return lookingAgain(old, margin, { trimmed: step });
  const changes = { trimmed: step, relief, reach, since: time };
  return lookingAgain(isSame(hierarchy, old) ? old : hierarchy, moving ? reach : Infinity, changes);
}
