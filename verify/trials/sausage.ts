// The growth rate of the sausage mode of `z-pinch`: from the linear eigenproblem, and from a run.
import { defineScenario, integrate, type Plugin, run, type RunOptions } from "alfven";
import pinch from "../../scenarios/z_pinch.ts";

const GAMMA = 5 / 3;
const SHOOTING_STEPS = 3000;
/** Small enough to stay linear while the fastest mode leaves the others behind, and well above the errors of the mesh. */
const AMPLITUDE = 1e-4;
const FIT = [6, 8];

/**
 * With the displacement xi(r) cos(k z) exp(s t) and the total pressure's change P, for a field B along phi:
 *   D = (2 B^2 xi / r - P) / (gamma p + B^2),   (r xi)' / r = D - k^2 P / (rho s^2),
 *   P' = -rho s^2 xi - 2 (B / r) (xi (B / r - B') - B D).
 * Returns r xi at the wall, for the solution that is regular on the axis.
 */
function missAtWall(s: number): number {
  const { initial, parameters } = pinch.define(),
    { k, wall } = parameters as Record<string, number>,
    h = wall / SHOOTING_STEPS;
  const at = (r: number): { rho: number; p: number; B: number[] } => initial({ x: r, y: 0, z: 0 }) as never;
  function slopes(r: number, [rXi, P]: number[]): number[] {
    const { rho, p, B: [, , B] } = at(r), shear = B / r - (at(r + 1e-5).B[2] - at(r - 1e-5).B[2]) / 2e-5, xi = rXi / r;
    const D = (2 * B * B * xi / r - P) / (GAMMA * p + B * B);
    return [r * (D - k * k * P / (rho * s * s)), -rho * s * s * xi - 2 * B / r * (xi * shear - B * D)];
  }
  let y = [h / 2 * slopes(h, [0, 1])[0], 1];
  for (let step = 1; step < SHOOTING_STEPS; step++) {
    const first = slopes(step * h, y), middle = slopes((step + 0.5) * h, y.map((value, c) => value + h / 2 * first[c]));
    y = y.map((value, c) => value + h * middle[c]);
  }
  return y[0];
}

/** The largest s for which the displacement vanishes at the wall. */
export function linearRate(): number {
  let high = 4, step = 0.05;
  for (const sign = Math.sign(missAtWall(high)); step > 1e-6;) {
    if (Math.sign(missAtWall(high - step)) === sign) high -= step;
    else step /= 4;
  }
  return high;
}

/** The rate at which the ripple's wave number grows in a run. */
export async function measuredRate(options: RunOptions): Promise<number> {
  const { parameters, plugins, ...definition } = pinch.define({ amplitude: AMPLITUDE }), sizes: number[] = [];
  const gauge: Plugin = {
    name: "gauge",
    role: "physics",
    schedule: { times: FIT },
    setup: (sim) => ({
      output() {
        const m = sim.layout.require("m").offset,
          phase = (at: number): number => Number(parameters.k) * sim.point(at / sim.state.stride).y;
        sizes.push(integrate(sim, (u, at) => u[at + m] * Math.cos(phase(at))));
      },
    }),
  };
  const watched = [...plugins.filter(({ role }) => role !== "output"), gauge];
  await run(defineScenario({ ...definition, endTime: FIT[1], plugins: watched } as never), { threads: 1, ...options });
  return Math.log(sizes[1] / sizes[0]) / (FIT[1] - FIT[0]);
}
