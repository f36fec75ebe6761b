// The loops that call a system's pointwise physics. Each is a function of its own so that V8 inlines the physics.
import type { Space } from "../numerics/fem/space.ts";
import type { Field } from "../numerics/linalg/field.ts";
import { reduceNumber } from "../numerics/parallel/collectives.ts";
import type { Simulation } from "./plugin.ts";
import type { System } from "./system.ts";

const place = new Float64Array(3);

function moveTo({ dimension, coordinates }: Space, node: number): void {
  for (let axis = 0; axis < dimension; axis++) place[axis] = coordinates[node * dimension + axis];
}

/** The flux at every node, ghosts too. `spare` takes what a system writes for axes that the mesh lacks. */
export function evaluateFlux({ system, space, state }: Simulation, flux: readonly Field[], spare: Field): void {
  const { data: u, stride } = state, { total } = space, moves = system.dependsOnPlace === true;
  const fx = flux[0].data, fy = (flux[1] ?? spare).data, fz = (flux[2] ?? spare).data;
  for (let node = 0, at = 0; node < total; node++, at += stride) {
    if (moves) moveTo(space, node);
    system.flux(u, at, fx, fy, fz, place);
  }
}

/** The wave speed at every node, ghosts too. Returns their sum, which is finite only if they all are. */
function evaluateWaveSpeeds({ system, space, state }: Simulation, speeds: Float64Array): number {
  const { data: u, stride } = state, { total } = space, moves = system.dependsOnPlace === true;
  let sum = 0;
  for (let node = 0, at = 0; node < total; node++, at += stride) {
    if (moves) moveTo(space, node);
    sum += speeds[node] = system.waveSpeed(u, at, place);
  }
  return sum;
}

/** With lambda the largest speed on a patch, the first-order viscosity is C m lambda Phi (Dao and Nazarov). */
export function measureWaves(sim: Simulation): boolean {
  const { pattern, steepness, viscosityFactor } = sim.operators.subMesh;
  using nodal = sim.borrow(1);
  const sum = evaluateWaveSpeeds(sim, nodal.data);
  pattern.overPatches("max", sim.waveSpeed, nodal);
  const speeds = sim.waveSpeed.data, firstOrder = sim.firstOrderViscosity.data;
  let largest = 0, fastest = 0;
  for (let i = 0; i < steepness.length; i++) {
    const rate = speeds[i] * steepness[i];
    firstOrder[i] = viscosityFactor[i] * rate;
    if (speeds[i] > largest) largest = speeds[i];
    if (rate > fastest) fastest = rate;
  }
  sim.largestSpeed = reduceNumber(sim.comm, largest, "max");
  sim.crossingRate = reduceNumber(sim.comm, Number.isFinite(sum) ? fastest : Infinity, "max");
  return sim.crossingRate < Infinity;
}

/** Sets `lowest[k]` to the least value of primitive component `offsets[k]` at the first `count` nodes. */
export function lowestPrimitives(
  system: System,
  state: Field,
  count: number,
  offsets: Int32Array,
  w: Float64Array,
  lowest: Float64Array,
): void {
  const { data: u, stride } = state;
  // Two at a time, as a gas has them, so that the least values stay in registers.
  for (let k = 0; k < offsets.length; k += 2) {
    const last = Math.min(k + 1, offsets.length - 1), a = offsets[k], b = offsets[last];
    let leastA = Infinity, leastB = Infinity;
    for (let at = 0; at < count * stride; at += stride) {
      system.toPrimitive?.(u, at, w);
      const valueA = system.toPrimitive ? w[a] : u[at + a], valueB = system.toPrimitive ? w[b] : u[at + b];
      if (valueA < leastA) leastA = valueA;
      if (valueB < leastB) leastB = valueB;
    }
    lowest[k] = leastA;
    lowest[last] = leastB;
  }
}
