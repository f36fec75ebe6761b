import { box, defineScenario, idealMhd, type MhdState, pngWriter } from "alfven";

const { cos, PI, sin, sqrt } = Math;

// The wave runs along the cube's diagonal (1, -1, 1), which is no edge of the tetrahedra.
const ALONG = [1, -1, 1].map((part) => part / sqrt(3));
const ACROSS = [[1, 1, 0].map((part) => part / sqrt(2)), [-1, 1, 2].map((part) => part / sqrt(6))];
const SIDE = sqrt(3);

export default defineScenario({ amplitude: 0.1 }, ({ amplitude }) => {
  // Its length, speed and period are all 1.
  function wave({ x, y, z, t = 0 }: { x: number; y: number; z: number; t?: number }): MhdState {
    const phase = 2 * PI * (ALONG[0] * x + ALONG[1] * y + ALONG[2] * z - t);
    const first = amplitude * sin(phase), second = amplitude * cos(phase);
    const u = ALONG.map((_, k) => first * ACROSS[0][k] + second * ACROSS[1][k]);
    return { rho: 1, u, p: 0.1, B: ALONG.map((along, k) => along - u[k]) };
  }
  return {
    name: "alfven-wave-3d",
    description: "a circularly polarised Alfven wave that crosses a cube obliquely, with an exact solution",
    mesh: box({ x: [0, SIDE], y: [0, SIDE], z: [0, SIDE], periodic: ["x", "y", "z"] }),
    nodes: 24,
    degree: 3,
    endTime: 1,
    initial: wave,
    exact: wave,
    plugins: [idealMhd({ gamma: 5 / 3 }), pngWriter({ field: "Bz" })],
  };
});
