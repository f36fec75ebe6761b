import { compressibleEuler, defineScenario, type GasState, rectangle, slipWall } from "alfven";

const { hypot, PI } = Math;
const gamma = 1.4;
const AMBIENT = { rho: 1, u: [0, 0], p: 1e-6 };
/** By dimension: the energy (in 2D, for each unit of length along z), and the radius of its shock at t = 1. */
const BLASTS = { 2: { energy: 0.311357, reach: 0.75 }, 3: { energy: 0.851072, reach: 1 } };

/** Sedov's solution in n dimensions, as shares of the values at the shock. From the centre, s goes from 0 to 1. */
function profile(n: number, s: number): { r: number; rho: number; u: number; p: number } {
  const g = gamma, k = 2 + n * (g - 1), V = 2 * (1 + s * (g - 1) / (g + 1)) / ((n + 2) * g);
  const x = (n + 2) * (g + 1) * V / 4, z = (g + 1) / (g - 1) * (1 - (n + 2) * V / 2);
  const y = (n + 2) * (g + 1) / ((n + 2) * (g + 1) - 2 * k) * (1 - k * V / 2);
  const a0 = 2 / (n + 2),
    a2 = (1 - g) / (2 * (g - 1) + n),
    a1 = (n + 2) * g / k * (2 * n * (2 - g) / (g * (n + 2) ** 2) - a2);
  const a4 = (n + 2) * a1 / (2 - g), a5 = 2 / (g - 2), r = x ** -a0 * s ** -a2 * y ** -a1;
  return {
    r,
    rho: s ** (n / (2 * (g - 1) + n)) * y ** a4 * z ** a5,
    u: x * r,
    p: x ** (n * a0) * y ** (a4 - 2 * a1) * z ** (1 + a5),
  };
}

function blastWave(n: 2 | 3, { x, y, t }: { x: number; y: number; t: number }): GasState {
  const shock = BLASTS[n].reach * t ** (2 / (n + 2)), speed = 2 / (n + 2) * shock / t, r = hypot(x, y);
  if (r >= shock) return AMBIENT;
  let low = 0, high = 1;
  for (let halvings = 0; halvings < 50; halvings++) {
    const s = (low + high) / 2;
    if (profile(n, s).r < r / shock) low = s;
    else high = s;
  }
  const { rho, u, p, r: found } = profile(n, high),
    behind = 2 * speed / (gamma + 1),
    spread = behind * u / (found * shock);
  return { rho: rho * (gamma + 1) / (gamma - 1), u: [spread * x, spread * y], p: p * behind * speed };
}

export default defineScenario({ radius: 0.04, axisymmetric: false }, ({ radius, axisymmetric }) => {
  const n = axisymmetric ? 3 : 2, volume = axisymmetric ? 4 / 3 * PI * radius ** 3 : PI * radius ** 2;
  const hot = { ...AMBIENT, p: (gamma - 1) * BLASTS[n].energy / volume };
  return {
    name: "sedov",
    description:
      "an explosion in cold gas, with the exact solution for one that starts from a line, or in r-z from a point",
    mesh: rectangle(axisymmetric ? { x: [0, 1.2], y: [-1.2, 1.2] } : { x: [-1, 1], y: [-1, 1], periodic: ["x", "y"] }),
    geometry: axisymmetric ? "axisymmetric" : "planar",
    nodes: axisymmetric ? 120 : 204,
    endTime: 1,
    initial: ({ x, y }) => hypot(x, y) < radius ? hot : AMBIENT,
    exact: (point) => blastWave(n, point),
    plugins: [compressibleEuler({ gamma }), ...axisymmetric ? [slipWall({ on: "all" })] : []],
  };
});
