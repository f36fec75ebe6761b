import { defineScenario, idealMhd, rectangle } from "alfven";

const { PI, sin, sqrt } = Math;

export default defineScenario({
  name: "orszag-tang",
  description: "smooth vortices that steepen into interacting shocks",
  mesh: rectangle({ x: [0, 1], y: [0, 1], periodic: ["x", "y"] }),
  nodes: 204,
  degree: 1,
  endTime: 0.5,
  initial: ({ x, y }) => ({
    rho: 25 / (36 * PI),
    u: [-sin(2 * PI * y), sin(2 * PI * x)],
    p: 5 / (12 * PI),
    B: [-sin(2 * PI * y) / sqrt(4 * PI), sin(4 * PI * x) / sqrt(4 * PI)],
  }),
  plugins: [idealMhd({ gamma: 5 / 3 })],
});
