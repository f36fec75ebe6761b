import { defineScenario, idealMhd, type MhdState, pngWriter, rectangle } from "alfven";

const { hypot, round } = Math;
const RADIUS = 0.3;

export default defineScenario({ field: 1e-3 }, ({ field }) => {
  // The field is too weak to act on the flow, so the loop is only carried along: exact to order field^2.
  function loop({ x, y, t = 0 }: { x: number; y: number; t?: number }): MhdState {
    const dx = x - 2 * t - 2 * round((x - 2 * t) / 2), dy = y - t - round(y - t), r = hypot(dx, dy);
    // Round-off must not choose a direction at the centre, nor a side for the nodes on the rim.
    const turn = r > 1e-9 && r < RADIUS - 1e-9 ? field / r : 0;
    return { rho: 1, u: [2, 1], p: 1, B: [-turn * dy, turn * dx] };
  }
  return {
    name: "field-loop",
    description: "a weak magnetic loop carried twice across the box, which shows diffusion and divergence errors",
    // Alternating diagonals put more of the jump at the rim into the divergence.
    mesh: rectangle({ x: [-1, 1], y: [-0.5, 0.5], periodic: ["x", "y"], diagonals: "parallel" }),
    nodes: 128,
    endTime: 2,
    initial: loop,
    exact: loop,
    plugins: [idealMhd({ gamma: 5 / 3 }), pngWriter({ field: "magnetic-pressure" })],
  };
});
