// tube.ts
import { defineScenario, dirichlet, idealMhd, interval, vtuWriter } from "alfven";

export default defineScenario({
  name: "tube",
  mesh: interval({ x: [0, 1] }),
  nodes: 720,
  endTime: 0.1,
  initial: ({ x }) =>
    x < 0.5 ? { rho: 1, u: [0, 0, 0], p: 1, B: [0.75, 1, 0] } : { rho: 0.125, u: [0, 0, 0], p: 0.1, B: [0.75, -1, 0] },
  plugins: [idealMhd({ gamma: 2, components: 3 }), dirichlet({ on: ["left", "right"] }), vtuWriter({ every: 0.05 })],
});
