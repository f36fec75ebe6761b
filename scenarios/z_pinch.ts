import { conductingWall, defineScenario, idealMhd, pngWriter, rectangle, slipWall } from "alfven";

const { atan, cos, exp, PI, sqrt } = Math;

/**
 * A column of radius about 1 with B_phi = r / sqrt(1 + r^4), in gas at the pressure `outside`, all at one temperature. A
 * ripple of the radial velocity with the wave number k sets off the sausage instability.
 */
export default defineScenario({ k: 3, amplitude: 5e-3, outside: 0.05, wall: 3 }, ({ k, amplitude, outside, wall }) => ({
  name: "z-pinch",
  description: "a column of plasma that its own current holds together, and its sausage instability",
  mesh: rectangle({ x: [0, wall], y: [0, 2 * PI / k], periodic: ["y"] }),
  geometry: "axisymmetric",
  nodes: 120,
  degree: 2,
  endTime: 9,
  initial({ x: r, y: z }) {
    // dp/dr = -(B / r) d(r B)/dr
    const p = outside + PI / 4 - (atan(r * r) + r * r / (1 + r ** 4)) / 2;
    const ripple = amplitude * r ** 3 * (1 - r / wall) * exp(1 - r * r) * cos(k * z);
    return { rho: p, u: [ripple, 0, 0], p, B: [0, 0, r / sqrt(1 + r ** 4)] };
  },
  plugins: [
    idealMhd({ components: 3 }),
    slipWall({ on: "right" }),
    conductingWall({ on: "right" }),
    pngWriter({ field: "rho" }),
  ],
}));
