import { box, defineScenario, idealMhd, pngWriter } from "alfven";

export default defineScenario({ field: 10, pressure: 100 }, ({ field, pressure }) => ({
  name: "blast-3d",
  description: "a spherical explosion in a strong oblique field",
  mesh: box({ x: [-0.5, 0.5], y: [-0.5, 0.5], z: [-0.5, 0.5], periodic: ["x", "y", "z"] }),
  nodes: 48,
  endTime: 0.02,
  initial: ({ x, y, z }) => ({
    rho: 1,
    u: [0, 0, 0],
    p: Math.hypot(x, y, z) < 0.125 ? pressure : 1,
    B: [field * Math.SQRT1_2, field * Math.SQRT1_2, 0],
  }),
  plugins: [idealMhd({ gamma: 5 / 3 }), pngWriter({ field: "rho", fieldLines: true })],
}));
