import { defineScenario, idealMhd, rectangle } from "alfven";

const { exp } = Math;

// The first object holds the parameters and their defaults. Change one with --set field=2.
export default defineScenario({ field: 1 }, ({ field }) => ({
  name: "my-name",
  // A side that is not periodic needs a condition among the plugins, such as dirichlet({ on: ["left", "right"] }).
  mesh: rectangle({ x: [-1, 1], y: [-1, 1], periodic: ["x", "y"] }),
  nodes: 96, // across the width
  degree: 1, // 1, 2 or 3
  endTime: 0.25,
  // Density, velocity, pressure and magnetic field at the start: here, a hot spot in a slanted field.
  initial: ({ x, y }) => ({
    rho: 1,
    u: [0, 0],
    p: 0.1 + 5 * exp(-(x * x + y * y) / 0.02),
    B: [0.8 * field, 0.6 * field],
  }),
  // The viscosity, cleaning, limiter, integrator and output that are left out get their defaults.
  plugins: [idealMhd({ gamma: 5 / 3 })],
}));
