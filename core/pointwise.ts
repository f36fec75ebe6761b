// The loops that call a system's pointwise physics. Each is a function of its own so that V8 inlines the physics.
import { formula } from "../numerics/fem/formula.ts";
import type { Space } from "../numerics/fem/space.ts";
import type { Field } from "../numerics/linalg/field.ts";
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

/** The same for the hoop terms. It goes backwards, so it starts with the nodes that are still in the cache. */
export function evaluateHoop({ system, space, state: { data: u, stride } }: Simulation, { data: h }: Field): void {
  for (let node = space.total - 1, moves = system.dependsOnPlace === true; node >= 0; node--) {
    if (moves) moveTo(space, node);
    system.hoop!(u, node * stride, h, place);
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

// With lambda the largest speed on a patch, the first-order viscosity is C m lambda Phi (Dao and Nazarov).
const WAVES = `
  rate = lambda * Phi
  firstOrder = factor * rate
  largest max= lambda
  fastest max= rate`;

/** Prepares to measure the wave speeds. The result is false if any is not finite. */
export function waveMeter(sim: Simulation): () => boolean {
  const { pattern, steepness: Phi, viscosityFactor: factor } = sim.operators.subMesh, totals = new Float64Array(2);
  const operands = { Phi, factor, lambda: sim.waveSpeed, firstOrder: sim.firstOrderViscosity };
  const measure = formula(sim.operators, WAVES, operands);
  return () => {
    using nodal = sim.borrow(1);
    const sum = evaluateWaveSpeeds(sim, nodal.data);
    pattern.overPatches("max", sim.waveSpeed, nodal);
    const { largest, fastest } = measure();
    totals.set([Math.max(0, largest), Number.isFinite(sum) ? Math.max(0, fastest) : Infinity]);
    sim.comm.reduce(totals, "max");
    [sim.largestSpeed, sim.crossingRate] = totals;
    return sim.crossingRate < Infinity;
  };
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
