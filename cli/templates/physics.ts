import type { Plugin } from "alfven";

/** A source term: drag on the momentum. The kinetic energy that it takes becomes heat. */
export default function myName({ rate = 1 } = {}): Plugin {
  return {
    name: "my-name",
    role: "physics",
    options: { rate },
    setup(sim) {
      const { state } = sim, { offset, components } = sim.layout.require("u");
      const source = sim.field(); // Make fields here, never in a hook.
      return {
        // The load is the right-hand side of M dU/dt, so nodal values are multiplied by the mass matrix M.
        addLoad(load) {
          for (let node = 0; node < sim.space.total; node++) {
            const at = node * state.stride + offset;
            for (let c = 0; c < components; c++) source.data[at + c] = -rate * state.data[at + c];
          }
          sim.operators.mass.multiply(load, source, 1, load);
        },
        // Keeps the step short enough for the decay.
        decayRate: () => rate,
      };
    },
  };
}
