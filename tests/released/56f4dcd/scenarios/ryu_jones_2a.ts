import { defineScenario, dirichlet, idealMhd, interval, strip } from "alfven";

const UNIT = 1 / Math.sqrt(4 * Math.PI);

export default defineScenario({ interval: false }, (parameters) => ({
  name: "ryu-jones-2a",
  description: "a shock tube with all seven waves of MHD, on a strip or on an interval",
  mesh: (parameters.interval ? interval : strip)({ x: [0, 1] }),
  nodes: 720,
  endTime: 0.2,
  initial: ({ x }) =>
    x < 0.5
      ? { rho: 1.08, u: [1.2, 0.01, 0.5], p: 0.95, B: [2 * UNIT, 3.6 * UNIT, 2 * UNIT] }
      : { rho: 1, u: [0, 0, 0], p: 1, B: [2 * UNIT, 4 * UNIT, 2 * UNIT] },
  plugins: [idealMhd({ gamma: 5 / 3, components: 3 }), dirichlet({ on: ["left", "right"] })],
}));
