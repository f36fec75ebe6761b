import { defineScenario, dirichlet, idealMhd, interval, strip } from "alfven";

export default defineScenario({ interval: false }, (parameters) => ({
  name: "brio-wu",
  description: "a magnetic shock tube with a compound wave, on the paper's strip or on an interval",
  mesh: (parameters.interval ? interval : strip)({ x: [0, 1] }),
  nodes: 720,
  endTime: 0.1,
  initial: ({ x }) =>
    x < 0.5 ? { rho: 1, u: [0, 0], p: 1, B: [0.75, 1] } : { rho: 0.125, u: [0, 0], p: 0.1, B: [0.75, -1] },
  plugins: [idealMhd({ gamma: 2 }), dirichlet({ on: ["left", "right"] })],
}));
