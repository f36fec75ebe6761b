// jump_viscosity.ts
import { checkOptions, type Plugin, rules } from "alfven";

export default function jumpViscosity(options: { gain?: number } = {}): Plugin {
  checkOptions("jump", options, { gain: rules.positive });
  const { gain = 4 } = options;
  return {
    name: "jump",
    role: "viscosity",
    options: { gain },
    setup(sim) {
      const state = sim.state.view;

      function relativeJump(node: number): number {
        let lowest = Infinity, highest = -Infinity;
        for (const other of sim.neighbours(node)) {
          lowest = Math.min(lowest, state.get(other, 0));
          highest = Math.max(highest, state.get(other, 0));
        }
        return (highest - lowest) / (highest + lowest);
      }

      return {
        beforeStep() {
          for (let node = 0; node < sim.space.owned; node++) {
            sim.viscosity.data[node] = Math.min(1, gain * relativeJump(node)) * sim.firstOrderViscosity.data[node];
          }
        },
      };
    },
  };
}
