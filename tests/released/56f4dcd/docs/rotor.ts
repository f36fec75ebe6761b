// rotor.ts
import { defineScenario, idealMhd, pngWriter, rectangle } from "alfven";

export default defineScenario({
  name: "rotor",
  mesh: rectangle({ x: [-0.5, 0.5], y: [-0.5, 0.5], periodic: ["x", "y"] }),
  nodes: 200,
  degree: 2,
  endTime: 0.15,
  initial({ x, y }) {
    const r = Math.hypot(x, y), inside = Math.max(0, Math.min(1, (0.115 - r) / 0.015));
    const spin = 2 * inside / Math.max(r, 0.1);
    return { rho: 1 + 9 * inside, u: [-spin * y, spin * x], p: 1, B: [5 / Math.sqrt(4 * Math.PI), 0] };
  },
  plugins: [idealMhd({ gamma: 1.4 }), pngWriter({ field: "p", fieldLines: true })],
});
