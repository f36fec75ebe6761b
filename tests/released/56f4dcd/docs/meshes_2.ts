import { conductingWall, defineScenario, dirichlet, idealMhd, outflow, rectangle, run, slipWall } from "alfven";

const channel = defineScenario({
  name: "channel",
  mesh: rectangle({ x: [0, 2], y: [0, 1] }),
  nodes: 30,
  endTime: 1,
  initial: () => ({ rho: 1, u: [3, 0], p: 1, B: [0.5, 0] }),
  plugins: [
    idealMhd(),
    dirichlet({ on: "left", values: ({ t }) => ({ rho: 1 + 0.1 * Math.sin(6 * t) }), fields: ["rho", "u", "p", "B"] }),
    slipWall({ on: ["bottom", "top"] }),
    conductingWall({ on: ["bottom", "top"] }),
    outflow({ on: "right" }),
  ],
});

console.log((await run(channel)).summary.min);
