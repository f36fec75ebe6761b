// Asks the indicators, and gives every rank their wishes for the whole mesh.
import { type Listener, pluginError } from "../../core/dispatcher.ts";
import type { Simulation } from "../../core/plugin.ts";
import type { Space } from "../../numerics/fem/space.ts";
import { placeRows } from "../../numerics/linalg/tables.ts";
import { reduceNumber } from "../../numerics/parallel/collectives.ts";
import { shareRows } from "../../numerics/parallel/route.ts";
import { leafLevels } from "../../numerics/refinement/leaf_mesh.ts";
import { describePlace, InputError } from "../../numerics/support/errors.ts";
import type { Refinement } from "./refinement.ts";

/** A coarse cell says little of where in it a feature lies, so it is refined by no more levels than this at a time. */
const MOST_LEVELS_AT_ONCE = 2;
/** Wishes beyond the finest level only say what to keep when nodes run short, and are cut off this far beyond it. */
const MOST_URGENCY = 4;

/** What the indicators want. */
export interface Indication {
  /** The level for each leaf, from the indicators that follow the flow and from the still ones, if there are any. */
  readonly moving?: Float64Array;
  readonly still?: Float64Array;
  /** Whether some leaf has been granted less than it wants, for now. */
  readonly isHeldBack: boolean;
  /** The most layers of base cells that a wave crosses in a unit of time. */
  readonly rate: number;
}

/** The mean level of the cells round each owned node, and the finest. */
function nodalLevels(
  { owned, cellCount, cellIds, cellNodes, element: { size } }: Space,
  levels: Float32Array,
): Float64Array[] {
  const mean = new Float64Array(owned), finest = new Float64Array(owned), counts = new Int32Array(owned);
  for (let cell = 0, at = 0; cell < cellCount; cell++) {
    for (let a = 0, level = levels[cellIds[cell]]; a < size; a++) {
      const node = cellNodes[at++];
      if (node >= owned) continue;
      mean[node] += level, counts[node]++;
      if (level > finest[node]) finest[node] = level;
    }
  }
  for (let node = 0; node < owned; node++) mean[node] /= counts[node];
  return [mean, finest];
}

function baseRate({ waveSpeed, operators, space, comm, scenario }: Simulation, finest: Float64Array): number {
  const { steepness } = operators.subMesh, { data: speed } = waveSpeed;
  let rate = 0;
  for (let node = 0; node < finest.length; node++) {
    rate = Math.max(rate, speed[node] * steepness[node] / (1 << Math.ceil(finest[node] - 1e-3)));
  }
  // Without any waves, a source or diffusion may still move the marks.
  return Math.max(reduceNumber(comm, rate, "max") / space.degree, 1 / scenario.endTime);
}

/** The highest level that some indicators want in each of the rank's own cells. */
function ask(
  sim: Simulation,
  indicators: readonly Omit<Listener<"indicate">, "key">[],
  present: Float64Array,
): Float64Array {
  const { owned, ownedCells, cellNodes, element: { size } } = sim.space, wanted = new Float64Array(owned);
  using highest = sim.borrow(1);
  const { data } = highest, ofCells = new Float64Array(ownedCells);
  highest.clear();
  for (const { plugin, call } of indicators) {
    call(wanted.fill(0), present);
    for (let node = 0; node < owned; node++) {
      if (wanted[node] > data[node]) data[node] = wanted[node];
      if (!Number.isNaN(wanted[node])) continue;
      const place = describePlace(
        sim.space.coordinates.subarray(node * sim.space.dimension, (node + 1) * sim.space.dimension),
      );
      throw pluginError(new InputError(`it wants the level NaN at ${place}. Give a number.`), plugin, "indicate");
    }
  }
  highest.exchange();
  for (let cell = 0, at = 0; cell < ownedCells; cell++) {
    for (let a = 0; a < size; a++, at++) if (data[cellNodes[at]] > ofCells[cell]) ofCells[cell] = data[cellNodes[at]];
  }
  return ofCells;
}

/** A number for each leaf, on every rank, from those for each rank's own cells. Every rank must call it. */
export function forAllLeaves({ space, comm }: Simulation, own: Float64Array): Float64Array {
  const all = new Float64Array(space.whole.cells);
  placeRows(shareRows(comm, own), 1, shareRows(comm, space.cellIds.subarray(0, space.ownedCells)), all);
  return all;
}

/** Every rank must call it. */
export function indicate(sim: Simulation, { hierarchy, schedule: { relief } }: Refinement): Indication {
  const levels = leafLevels(hierarchy),
    [present, finestNearby] = nodalLevels(sim.space, levels),
    finest = sim.scenario.adapt!;
  let isHeldBack = false;
  const [moving, still] = [false, true].map((isStill) => {
    const indicators = sim.hooksOf("indicate").filter(({ plugin }) => Boolean(plugin.isStill) === isStill);
    if (indicators.length === 0) return;
    const wanted = forAllLeaves(sim, ask(sim, indicators, present));
    for (let leaf = 0; leaf < wanted.length; leaf++) {
      const most = Math.floor(levels[leaf]) + MOST_LEVELS_AT_ONCE + relief;
      if (most >= finest) wanted[leaf] = Math.min(wanted[leaf], finest + MOST_URGENCY);
      else if (wanted[leaf] > most) wanted[leaf] = most, isHeldBack = true;
    }
    return wanted;
  });
  return { moving, still, isHeldBack, rate: baseRate(sim, finestNearby) };
}
