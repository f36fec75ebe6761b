import { defineScenario, gravity, idealMhd, passiveScalar, pngWriter, rectangle, slipWall } from "alfven";

const { cos, cosh, log, PI, tanh } = Math;
const G = 0.1, THICKNESS = 0.01;

export default defineScenario({ bx: 0.005 }, ({ bx }) => ({
  name: "rayleigh-taylor",
  description: "a heavy gas falls into a light one; a field bx above about 0.063 holds it up",
  mesh: rectangle({ x: [-0.25, 0.25], y: [-0.75, 0.75], periodic: ["x"] }),
  nodes: 60,
  degree: 3,
  endTime: 9,
  initial({ x, y }) {
    const heavy = (1 + tanh(y / THICKNESS)) / 2;
    // The integral of the density from 0 to y, whose weight the pressure bears.
    const column = 1.5 * y + THICKNESS / 2 * log(cosh(y / THICKNESS));
    const push = -0.01 * cos(4 * PI * x) * cos(2 * PI * y / 3) ** 2;
    return { rho: 1 + heavy, u: [0, push], p: 1 - G * column, B: [bx, 0], heavy };
  },
  plugins: [
    idealMhd({ gamma: 1.4 }),
    gravity({ g: [0, -G] }),
    passiveScalar("heavy"),
    slipWall({ on: ["bottom", "top"] }),
    pngWriter({ field: "heavy", range: [0, 1] }),
  ],
}));
