import type { Plugin } from "alfven";

/** A floor under the density and the pressure. It does not conserve, so it counts what it does. */
export default function myName({ floor = 1e-6 } = {}): Plugin {
  return {
    name: "my-name",
    role: "limiter",
    options: { floor },
    setup(sim) {
      const { state, layout } = sim, primitives = new Float64Array(layout.width);
      const positive = layout.slots.filter((slot) => slot.positive);
      function limit(): void {
        for (let node = 0; node < sim.space.owned; node++) {
          layout.toPrimitive(state.data, node * state.stride, primitives);
          for (const { offset, primitive } of positive) {
            if (!(primitives[offset] < floor)) continue;
            primitives[offset] = floor;
            layout.toConserved(primitives, state.data, node * state.stride);
            sim.count(`floors under ${primitive}`); // It appears in the summary.
          }
        }
      }
      // A step that is still not positive afterwards is tried again, half as long.
      return { afterStage: limit, afterStep: limit };
    },
  };
}
