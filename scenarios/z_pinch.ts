import { conductingWall, defineScenario, idealMhd, pngWriter, rectangle, slipWall } from "alfven";

const { cos, exp, PI } = Math;

/**
 * Bennett's pinch, B_phi = 2 r / (1 + r^2), at one temperature but for a `floor` under its pressure. A ripple of the
 * radial velocity with the wave number k sets off the sausage instability.
 */
export default defineScenario({ k: 3, amplitude: 1e-3, floor: 0.02, wall: 4 }, ({ k, amplitude, floor, wall }) => ({
  name: "z-pinch",
  description: "a column of plasma that its own current holds together, and its sausage instability",
  mesh: rectangle({ x: [0, wall], y: [0, 2 * PI / k], periodic: ["y"] }),
  geometry: "axisymmetric",
  nodes: 120,
  degree: 2,
  endTime: 10,
  initial({ x: r, y: z }) {
    const p = floor + 2 / (1 + r * r) ** 2, ripple = amplitude * r * (1 - r / wall) * exp(-r * r / 2) * cos(k * z);
    return { rho: p / 2, u: [ripple, 0, 0], p, B: [0, 0, 2 * r / (1 + r * r)] };
  },
  plugins: [
    idealMhd({ components: 3 }),
    slipWall({ on: "right" }),
    conductingWall({ on: "right" }),
    pngWriter({ field: "rho" }),
  ],
}));
