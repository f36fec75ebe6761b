import { boundaryFaces, type Plugin } from "alfven";

/** A wall that the fluid sticks to. `on` is a boundary's name, a list of names, or "all". */
export default function myName({ on = "all" }: { on?: string | string[] } = {}): Plugin {
  return {
    name: "my-name",
    role: "boundary",
    options: { on },
    covers: on, // Every boundary must be covered by some plugin.
    setup(sim) {
      const { state } = sim, { offset, components } = sim.layout.require("u");
      // A face also has its outward normal and its area.
      const onFaces = new Set(boundaryFaces(sim.operators, on).flatMap((face) => face.nodes));
      const nodes = [...onFaces].filter((node) => node < sim.space.owned);
      function holdStill(): void {
        for (const node of nodes) {
          const at = node * state.stride + offset;
          state.data.fill(0, at, at + components);
        }
      }
      // After the step too, since the cleaning may have changed the state.
      return { afterStage: holdStill, afterStep: holdStill };
    },
  };
}
