import { defineScenario, dirichlet, idealMhd, interval, strip } from "alfven";

export default defineScenario({ interval: false }, (parameters) => ({
  name: "double-rarefaction",
  description: "two streams that part and leave a near vacuum, on a strip or on an interval",
  mesh: (parameters.interval ? interval : strip)({ x: [0, 1] }),
  nodes: 720,
  endTime: 0.1,
  initial: ({ x }) => ({ rho: 1, u: [x < 0.5 ? -2 : 2, 0], p: 0.45, B: [0, 0.5] }),
  plugins: [idealMhd({ gamma: 5 / 3 }), dirichlet({ on: ["left", "right"] })],
}));
