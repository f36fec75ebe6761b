import { defineScenario, idealMhd, type MhdState, pngWriter, rectangle } from "alfven";

const { cos, PI, sin, sqrt } = Math;
// The wave has length 1 and speed 1, and fits once along each side of the box.
const COS = 1 / sqrt(5), SIN = 2 / sqrt(5);

export default defineScenario({ amplitude: 0.1 }, ({ amplitude }) => {
  function wave({ x, y, t = 0 }: { x: number; y: number; t?: number }): MhdState {
    const phase = 2 * PI * (x * COS + y * SIN - t), across = amplitude * sin(phase), up = amplitude * cos(phase);
    return { rho: 1, u: [across * SIN, -across * COS, -up], p: 0.1, B: [COS - across * SIN, SIN + across * COS, up] };
  }
  return {
    name: "alfven-wave",
    description: "a circularly polarised wave oblique to the mesh, exact at any amplitude",
    mesh: rectangle({ x: [0, 1 / COS], y: [0, 1 / SIN], periodic: ["x", "y"] }),
    nodes: 96,
    degree: 3,
    endTime: 1,
    initial: wave,
    exact: wave,
    plugins: [idealMhd({ gamma: 5 / 3, components: 3 }), pngWriter({ field: "Bz" })],
  };
});
