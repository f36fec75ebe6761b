import type { Field, Simulation } from "../../toolkit.ts";
import { type Entry, ownedNodes } from "./condition.ts";
import { initialValues } from "./values.ts";

/**
 * The nodes' normals are not quite those of a curved wall, so it changes even a state that fits it. This makes such a
 * change to the equilibrium too, wherever the walls make much the same one to the initial state. Every rank must call it.
 */
export function fitToWalls(sim: Simulation, steady: Field, entries: readonly Entry[]): void {
  const { state, state: { data: u, stride }, layout } = sim;
  const walls = entries.filter(({ kind, suddenStart }) => kind === "wall" && !suddenStart);
  const nodes = ownedNodes(sim, walls.flatMap(({ faces }) => faces));
  using kept = sim.borrow(), ofInitial = sim.borrow();
  const impose = (): void => walls.forEach(({ condition }) => condition.impose(0));
  kept.copy(state);
  for (const node of nodes) layout.toConserved(initialValues(sim, node), u, node * stride);
  ofInitial.copy(state);
  impose();
  ofInitial.combine([1, state], [-1, ofInitial]);
  state.copy(steady);
  impose();
  for (const node of nodes) {
    for (let at = node * stride; at < (node + 1) * stride; at++) {
      const change = u[at] - steady.data[at];
      if (Math.abs(change - ofInitial.data[at]) <= Math.abs(change) / 2) steady.data[at] = u[at];
    }
  }
  steady.exchange();
  state.copy(kept);
}
