import { fastestWave } from "../numerics/fem/fastest_wave.ts";
import type { Operators } from "../numerics/fem/operators.ts";
import { reduceNumber } from "../numerics/parallel/collectives.ts";
import { StepFailure } from "../numerics/support/errors.ts";
import type { Plugin, Simulation, Stability } from "./plugin.ts";
import { nextLanding } from "./schedule.ts";

// By dimension and degree: the Courant number at which the fastest inviscid mode reaches 1 on the imaginary axis,
// measured by power iteration on regular meshes, for the worst direction and pattern of cells.
const UNIT_COURANT = [[0.577, 0.473, 0.417], [0.57, 0.46, 0.41], [0.57, 0.24, 0.24]];

// The shares of the linear stability limits that a step uses.
const WAVE_SAFETY = 0.8;
const DECAY_SAFETY = 0.9;
/** In longer steps than this many times the worst mesh's, shocks lose accuracy. */
const MOST_GAIN = 1.25;

const cflFor = (unit: number, { waves }: Stability): number => Number((WAVE_SAFETY * unit * waves).toPrecision(2));

/** That of a run's integrator. */
export function stabilityAmong(plugins: readonly Plugin[]): Stability {
  return plugins.find(({ role }) => role === "integrator")!.stability!;
}

/** The Courant number of a run that names none. */
export function defaultCfl(dimension: number, degree: number, stability: Stability): number {
  return cflFor(UNIT_COURANT[dimension - 1][degree - 1], stability);
}

/** The same for a mesh of linear triangles, from its own fastest wave. Every rank must call it. */
export function measuredCfl(operators: Operators, stability: Stability): number {
  const usual = UNIT_COURANT[1][0], unit = Math.min(Math.max(usual, 1 / fastestWave(operators)), MOST_GAIN * usual);
  return cflFor(unit, stability);
}

/** The longest step that the integrator takes with diffusion, times the fastest decay. */
export const decayReach = ({ plugins }: Simulation): number => DECAY_SAFETY * stabilityAmong(plugins).decay;

/** The fastest decay that does not shorten the step which the waves allow. */
export const bearableDecay = (sim: Simulation): number => decayReach(sim) * sim.crossingRate / sim.cfl;

/** The longest step that the waves, the diffusion and every plugin allow. Assembles the viscous form on the way. */
export function longestStep(sim: Simulation): number {
  sim.viscosity.exchange();
  let decayRate = sim.viscousForm.update(sim.viscosity);
  for (const { call } of sim.hooksOf("decayRate")) decayRate += call();
  let dt = Math.min(sim.cfl / sim.crossingRate, decayReach(sim) / decayRate);
  for (const { call } of sim.hooksOf("limitStep")) dt = Math.min(dt, call());
  dt = reduceNumber(sim.comm, dt, "min");
  if (dt > 1e-13 * sim.scenario.endTime) return dt;
  throw new StepFailure(
    `At t = ${sim.time}, step ${sim.step + 1}: the step size fell to ${dt.toPrecision(3)}, with a largest wave speed ` +
      `of ${sim.largestSpeed.toPrecision(3)}. Try a smaller --cfl or more viscosity.`,
  );
}

/** The end of the next step: the way to the next output is cut into equal steps, so that none is tiny. */
export function endOfStep(sim: Simulation, longest: number): number {
  const { time } = sim, landing = nextLanding(sim), steps = Math.ceil((landing - time) / longest - 1e-9);
  return steps <= 1 ? landing : time + (landing - time) / steps;
}
