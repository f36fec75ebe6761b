import { firstPlace } from "../core/measure.ts";
import type { ScenarioDefinition, Simulation } from "../core/plugin.ts";
import { reduceNumber } from "../numerics/parallel/collectives.ts";

// Multiples of the steps that the run would have needed at its best pace.
const MOST_STEPS_TAKEN = 50;
const MOST_STEPS_AHEAD = 1000;
const STEPS_BETWEEN_LOOKS = 20;
/** A step that is at least this share of what the waves allow is theirs: the viscosity at a shock can take the rest. */
const WAVE_BOUND_SHARE = 0.2;

type Course = Pick<ScenarioDefinition, "endTime" | "adapt">;

/**
 * Watches for a solution that blows up so slowly that its steps shrink without ever failing. Call what this returns
 * now and then; it says what has happened once the run is hopeless.
 */
export function collapseWatch(
  { endTime, adapt = 0 }: Course,
  startTime = 0,
): (now: Pick<Simulation, "time" | "step">) => string | undefined {
  let earlier = { time: startTime, step: 0 }, bestPace = 0;
  return ({ time, step }) => {
    if (step === earlier.step) return;
    const pace = (time - earlier.time) / (step - earlier.step);
    earlier = { time, step };
    bestPace = Math.max(bestPace, (time - startTime) / step);
    // That pace may have been a coarse mesh's.
    const expected = 2 ** adapt * (endTime - startTime) / bestPace, ahead = (endTime - time) / pace;
    if (step < MOST_STEPS_TAKEN * expected && ahead < MOST_STEPS_AHEAD * expected) return;
    return `t = ${Number(time.toPrecision(6))}, step ${step}: the time step has shrunk from ` +
      `${bestPace.toExponential(1)} to ${pace.toExponential(1)}, as it does when a solution blows up`;
  };
}

/** Where the waves cross a cell fastest, and whether they are what sets the step. Every rank must call it. */
function causeOfStep(sim: Simulation): string {
  const { steepness } = sim.operators.subMesh, { layout, state, system } = sim;
  const speedAt = (node: number): number => {
    const { x, y, z } = sim.point(node);
    return system.waveSpeed(state.data, node * state.stride, Float64Array.of(x, y, z));
  };
  const rates = steepness.slice(0, sim.space.owned).map((steep, node) => steep * speedAt(node));
  const fastest = reduceNumber(sim.comm, rates.reduce((a, b) => Math.max(a, b), 0), "max"),
    w = new Float64Array(layout.width);
  const waves = firstPlace(sim, (node) => {
    if (rates[node] < fastest) return;
    layout.toPrimitive(state.data, node * state.stride, w);
    const gas = layout.slots.filter(({ positive }) => positive).map(({ primitive, offset }) =>
      `${primitive} = ${w[offset].toPrecision(3)}`
    );
    return `a speed of ${speedAt(node).toPrecision(3)}${gas.length > 0 ? `, with ${gas.join(" and ")},` : ""}`;
  });
  const allowed = sim.cfl / fastest;
  if (sim.dt > WAVE_BOUND_SHARE * allowed) return `It is set by ${waves}.`;
  const brakes = sim.hooksOf("limitStep").filter(({ call }) =>
    reduceNumber(sim.comm, call(), "min") < WAVE_BOUND_SHARE * allowed
  );
  const others = [...sim.hooksOf("decayRate"), ...brakes].map(({ plugin }) => `"${plugin.name}"`);
  return `It is set by ${[...new Set(others), "the viscosity"].join(" or ")}: ${waves} would allow ${
    allowed.toExponential(1)
  }.`;
}

/** Returns what every rank calls between steps. It warns once if the step collapses. */
export function collapseWarner(course: Course, startTime: number): (sim: Simulation) => void {
  const watch = collapseWatch(course, startTime);
  let hasWarned = false;
  return (sim) => {
    const collapse = !hasWarned && sim.step % STEPS_BETWEEN_LOOKS === 0 && watch(sim);
    if (!collapse) return;
    hasWarned = true;
    const ahead = ((course.endTime - sim.time) / sim.dt).toExponential(0);
    sim.warn(`At ${collapse}. ${causeOfStep(sim)} The end is ${ahead} such steps away: stop the run and look there.`);
  };
}
