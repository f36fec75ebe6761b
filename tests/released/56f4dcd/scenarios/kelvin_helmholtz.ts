import { defineScenario, idealMhd, noise, rectangle } from "alfven";

export default defineScenario({ bx: 0.2, seed: 1 }, ({ bx, seed }) => ({
  name: "kelvin-helmholtz",
  description: "two shear layers that roll up from noise; the field bx holds the small eddies back",
  // On alternating diagonals at degree 3, the published viscosity ripples the layers, stays on and smears them.
  mesh: rectangle({ x: [-0.5, 0.5], y: [-0.5, 0.5], periodic: ["x", "y"], diagonals: "parallel" }),
  nodes: 150,
  degree: 3,
  endTime: 2,
  initial(point) {
    const isInside = Math.abs(point.y) <= 0.25;
    return {
      rho: isInside ? 2 : 1,
      u: [(isInside ? 0.5 : -0.5) + 0.005 * noise(point, 2 * seed), 0.005 * noise(point, 2 * seed + 1)],
      p: 2.5,
      B: [bx, 0],
    };
  },
  plugins: [idealMhd({ gamma: 1.4 })],
}));
