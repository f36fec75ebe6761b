import { defineScenario, idealMhd, type MhdState, pngWriter, unstructuredRectangle } from "alfven";

const { exp, PI, round, SQRT2 } = Math;

export default defineScenario({ mu: 1 }, ({ mu }) => {
  function vortex({ x, y, t = 0 }: { x: number; y: number; t?: number }): MhdState {
    // From the nearest periodic image of the centre, which moves with the flow (1, 1).
    const dx = x - t - 20 * round((x - t) / 20), dy = y - t - 20 * round((y - t) / 20);
    const r2 = dx * dx + dy * dy, field = mu / (2 * PI) * exp((1 - r2) / 2);
    return {
      rho: 1,
      u: [1 - SQRT2 * field * dy, 1 + SQRT2 * field * dx],
      p: 1 - (1 + r2) * field * field / 2,
      B: [-field * dy, field * dx],
    };
  }
  return {
    name: "vortex",
    description: "a smooth travelling vortex with an exact solution, on an unstructured mesh",
    mesh: unstructuredRectangle({ x: [-10, 10], y: [-10, 10], periodic: ["x", "y"] }),
    nodes: 126,
    degree: 3,
    endTime: 0.05,
    initial: vortex,
    exact: vortex,
    // The density is constant, so a picture of it would show only the error.
    plugins: [idealMhd({ gamma: 5 / 3 }), pngWriter({ field: "magnetic-pressure" })],
  };
});
