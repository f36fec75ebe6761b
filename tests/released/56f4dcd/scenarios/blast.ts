import { defineScenario, idealMhd, rectangle } from "alfven";

export default defineScenario({ field: 100, pressure: 1000 }, ({ field, pressure }) => ({
  name: "blast",
  description: "an explosion in a field whose pressure is 4,000 times the gas's",
  mesh: rectangle({ x: [-0.5, 0.5], y: [-0.5, 0.5], periodic: ["x", "y"] }),
  nodes: 200,
  endTime: 0.01,
  initial: ({ x, y }) => ({
    rho: 1,
    u: [0, 0],
    p: Math.hypot(x, y) < 0.1 ? pressure : 0.1,
    B: [field / Math.sqrt(4 * Math.PI), 0],
  }),
  plugins: [idealMhd({ gamma: 1.4 })],
}));
