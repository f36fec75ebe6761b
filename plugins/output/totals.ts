import { integrate, type Simulation } from "../../toolkit.ts";

/** The integral of each variable that names its total, or with `absolute`, of its size. Every rank must call it. */
export function conservedTotals(sim: Simulation, absolute = false): Record<string, number> {
  return Object.fromEntries(
    sim.layout.slots.filter(({ total }) => total).map(({ total, offset }) => [
      total,
      integrate(sim, (u, at) => absolute ? Math.abs(u[at + offset]) : u[at + offset]),
    ]),
  );
}
