import { reduceNumber } from "../../numerics/parallel/collectives.ts";
import type { Simulation } from "../../core/simulation.ts";

/** The integral of a pointwise function of the state, interpolated at the nodes. Every rank must call it. */
export function integrate(sim: Simulation, density: (u: Float64Array, at: number) => number): number {
  const { data, stride } = sim.state, { weights } = sim.operators;
  // Kahan's summation: a plain sum over a million nodes would lose more than the method does.
  let sum = 0, lost = 0;
  for (let node = 0; node < weights.length; node++) {
    const term = weights[node] * density(data, node * stride) - lost, next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return reduceNumber(sim.comm, sum, "sum");
}

/** The integral of each variable that names its total, or with `absolute`, of its size. Every rank must call it. */
export function conservedTotals(sim: Simulation, absolute = false): Record<string, number> {
  return Object.fromEntries(
    sim.layout.slots.filter(({ total }) => total).map(({ total, offset }) => [
      total,
      integrate(sim, (u, at) => absolute ? Math.abs(u[at + offset]) : u[at + offset]),
    ]),
  );
}
