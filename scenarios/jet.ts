import { defineScenario, dirichlet, idealMhd, outflow, rectangle } from "alfven";

/** `b2` is B^2. Wu and Shu take 200, 2000 and 20000, for which beta is 1e-2, 1e-3 and 1e-4. */
export default defineScenario({ b2: 200, axisymmetric: false }, ({ b2, axisymmetric }) => {
  const ambient = { rho: 0.14, u: [0, 0], p: 1, B: [0, Math.sqrt(b2)] }, beam = { ...ambient, rho: 1.4, u: [0, 800] };
  return {
    name: "jet",
    description: "Wu and Shu's jet at Mach 800, along a strong field: a slab, or in r-z a round beam",
    mesh: rectangle({ x: [axisymmetric ? 0 : -0.5, 0.5], y: [0, 1.5] }),
    geometry: axisymmetric ? "axisymmetric" : "planar",
    nodes: axisymmetric ? 45 : 90,
    endTime: 0.002,
    initial: () => ambient,
    plugins: [
      idealMhd({ gamma: 1.4 }),
      dirichlet({ on: "bottom", values: ({ x }) => Math.abs(x) < 0.05 ? beam : ambient, suddenStart: true }),
      outflow({ on: ["left", "right", "top"] }),
    ],
  };
});
