import type { Plugin } from "alfven";

/** The first-order viscosity, turned down where the first variable is smooth in time. */
export default function myName({ gain = 20 } = {}): Plugin {
  return {
    name: "my-name",
    role: "viscosity",
    options: { gain },
    setup: (sim) => ({
      // Fill sim.viscosity at the owned nodes. Component c of a node is data[node * stride + c].
      beforeStep() {
        const { state, previous, viscosity, firstOrderViscosity } = sim;
        for (let node = 0; node < sim.space.owned; node++) {
          const now = state.data[node * state.stride], before = previous.data[node * state.stride];
          const change = Math.abs(now - before) / (Math.abs(now) + Math.abs(before) || 1);
          viscosity.data[node] = Math.min(1, gain * change) * firstOrderViscosity.data[node];
        }
      },
    }),
  };
}
