import {
  conductingWall,
  defineScenario,
  dirichlet,
  fixedField,
  idealMhd,
  outflow,
  pngWriter,
  slipWall,
  unstructuredRectangle,
} from "alfven";

const gamma = 1.4;
/** The part that the paper shows. It starts at the inflow, because a field pushes the bow shock that far. */
const window = { x: [0, 6], y: [-1.23, 1.23] } as const;

export default defineScenario({ by: 0.1, mach: 1.4 }, ({ by, mach }) => ({
  name: "cylinder",
  description: "supersonic flow past a conducting cylinder, across a magnetic field",
  mesh: unstructuredRectangle({
    x: [0, 10],
    y: [-5, 5],
    holes: [{ center: [1.2, 0], radius: 0.1, name: "cylinder", refinement: 8 }],
    refine: [{ ...window, refinement: 3 }],
  }),
  nodes: 70,
  endTime: 5,
  // The speed of sound is 1.
  initial: () => ({ rho: gamma, u: [mach, 0], p: 1, B: [0, by] }),
  plugins: [
    idealMhd({ gamma }),
    dirichlet({ on: "left" }),
    slipWall({ on: ["bottom", "top", "cylinder"], suddenStart: true }),
    outflow({ on: "right" }),
    fixedField({ on: ["left", "right", "bottom", "top"] }),
    conductingWall({ on: "cylinder", suddenStart: true }),
    pngWriter({ field: "schlieren", fieldLines: by !== 0, window }),
  ],
}));
