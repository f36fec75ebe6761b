// Problems of conduction with known answers.
import {
  conduction,
  defineScenario,
  dirichlet,
  heldStill,
  idealMhd,
  type MhdState,
  type Plugin,
  rectangle,
  run,
  type RunOptions,
} from "alfven";

const { cos, log, PI, sin } = Math;

/** With gamma = 2 and rho = 1, p is the temperature and kappa the diffusivity. */
export const STILL: Plugin<MhdState> = heldStill(idealMhd({ gamma: 2 }));

const hump = (x: number, y: number): number => cos(PI * x) * cos(PI * y);

/**
 * The test of Sovinec and others (J. Comput. Phys. 195, 355), in which T is constant along the field. Gives the size of the
 * diffusivity across it, over that along it, from how much of the hump is lost.
 */
export async function crossFieldShare(options: RunOptions): Promise<number> {
  const scenario = defineScenario({
    name: "sovinec",
    mesh: rectangle({ x: [-0.5, 0.5], y: [-0.5, 0.5] }),
    endTime: 0.2,
    initial: ({ x, y }) => ({
      rho: 1,
      u: [0, 0],
      p: 1 + hump(x, y),
      B: [cos(PI * x) * sin(PI * y), -sin(PI * x) * cos(PI * y)],
    }),
    plugins: [STILL, conduction({ parallel: 1 }), dirichlet({ on: "all" })],
  });
  const { points, fields, summary } = await run(scenario, options);
  let overlap = 0, norm = 0;
  fields.p.data.forEach((p, k) => {
    const own = hump(points.get(k, 0), points.get(k, 1));
    overlap += (p - 1) * own, norm += own * own;
  });
  return Math.abs(log(overlap / norm)) / (2 * PI * PI * summary.time);
}
