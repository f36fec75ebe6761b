import { conduction, defineScenario, heldStill, idealMhd, type MhdState, pngWriter, rectangle, slipWall } from "alfven";

const { abs, atan2, cos, exp, hypot, PI, sin } = Math;
const HALF_ANGLE = PI / 12, MODES = 60;

/** The gas is held still with rho = 1, so p is the temperature. With gamma = 2, `parallel` is also the diffusivity. */
export default defineScenario({ parallel: 0.01 }, ({ parallel }) => {
  /** The share of its first heat that a point of the ring has. On each circle that is a sum of cosines. */
  function heatAt(r: number, angle: number, t: number): number {
    if (t === 0) return abs(angle) < HALF_ANGLE ? 1 : 0;
    let sum = HALF_ANGLE / PI;
    for (let n = 1; n <= MODES; n++) {
      sum += 2 * sin(n * HALF_ANGLE) / (n * PI) * cos(n * angle) * exp(-parallel * t * (n / r) ** 2);
    }
    return sum;
  }
  function state({ x, y, t = 0 }: { x: number; y: number; t?: number }): MhdState {
    const r = hypot(x, y);
    return { rho: 1, u: [0, 0], p: r > 0.5 && r < 0.7 ? 10 + 2 * heatAt(r, atan2(y, x), t) : 10, B: [-y, x] };
  }
  return {
    name: "ring-diffusion",
    description: "a hot patch spreads along circular field lines, and should not cross them",
    mesh: rectangle({ x: [-1, 1], y: [-1, 1] }),
    nodes: 64,
    degree: 3,
    endTime: 200,
    initial: state,
    exact: (point) => ({ p: state(point).p }),
    plugins: [
      heldStill(idealMhd({ gamma: 2 })),
      conduction({ parallel }),
      slipWall({ on: "all" }),
      pngWriter({ field: "p" }),
    ],
  };
});
