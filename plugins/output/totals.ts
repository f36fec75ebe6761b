import { integrate, type Simulation } from "../../toolkit.ts";

/** The solution is any equilibrium itself plus the departure, so a new mesh's interpolant of it changes no total. */
export const surplusOf = ({ equilibrium }: Simulation, component: number): number =>
  equilibrium?.surplus[component] ?? 0;

/** The integral of each variable that names its total, or with `absolute`, of its size. Every rank must call it. */
export function conservedTotals(sim: Simulation, absolute = false): Record<string, number> {
  return Object.fromEntries(
    sim.layout.slots.filter(({ total }) => total).map(({ total, offset }) => [
      total,
      integrate(sim, (u, at) => absolute ? Math.abs(u[at + offset]) : u[at + offset]) + surplusOf(sim, offset),
    ]),
  );
}

/** In r-z with swirl: the integral of r m_phi. Every rank must call it. */
export function angularMomentum(sim: Simulation): number | undefined {
  const { space: { isAxisymmetric, coordinates }, state: { data: u, stride }, layout, operators } = sim,
    m = layout.find("m");
  if (!isAxisymmetric || m?.components !== 3) return;
  using radius = sim.borrow(1), swirl = sim.borrow(1), load = sim.borrow(1);
  for (let node = 0; node < sim.space.total; node++) {
    radius.data[node] = coordinates[2 * node], swirl.data[node] = u[node * stride + m.offset + 2];
  }
  operators.mass.multiply(load, radius);
  return swirl.dot(load);
}
