import type { Plugin } from "alfven";

/** With --adapt, refines fully where the first variable differs from a neighbour's by more than a share of itself. */
export default function myName({ share = 0.05 } = {}): Plugin {
  return {
    name: "my-name",
    role: "indicator",
    options: { share },
    setup: (sim) => ({
      // Set the level that each owned node wants. It starts at 0, the coarsest, and a margin is added round it.
      indicate(wanted) {
        const { data, stride } = sim.state;
        for (let node = 0; node < sim.space.owned; node++) {
          const own = data[node * stride];
          const isSteep = sim.neighbours(node).some((other) =>
            Math.abs(data[other * stride] - own) > share * Math.abs(own)
          );
          if (isSteep) wanted[node] = sim.scenario.adapt!;
        }
      },
    }),
  };
}
