// Terms that are far faster than the waves.
import {
  conduction,
  defineScenario,
  idealMhd,
  interval,
  type Plugin,
  rectangle,
  resistivity,
  run,
  type RunOptions,
  type RunResult,
  shearViscosity,
  sourceTerm,
  type Stepping,
} from "alfven";

const { abs, cos, exp, PI, sin } = Math, UNIT = [0, 1] as const;

/** With these coefficients and 96 nodes, each would shorten the step about a hundred times. */
export const DIFFUSIONS: Readonly<Record<string, (stepping: Stepping, factor?: number) => Plugin>> = {
  resistivity: (stepping, factor = 1) => resistivity({ eta: 0.45 * factor, stepping }),
  viscosity: (stepping, factor = 1) => shearViscosity({ mu: 0.25 * factor, stepping }),
  conduction: (stepping, factor = 1) => conduction({ kappa: 0.5 * factor, stepping }),
};

/** Strong waves of all variables in a periodic box. */
export function stirred(dimension: number, diffusion: Plugin, options: RunOptions): Promise<RunResult> {
  const scenario = defineScenario({
    name: "stirred",
    mesh: dimension === 1
      ? interval({ x: UNIT, periodic: ["x"] })
      : rectangle({ x: UNIT, y: UNIT, periodic: ["x", "y"] }),
    nodes: 96,
    endTime: 0.1,
    initial: ({ x, y }) => ({
      rho: 1 + 0.3 * sin(2 * PI * (x + y)),
      u: [0.1 * cos(2 * PI * x), 0.3 * sin(4 * PI * x)],
      p: 1 + 0.5 * exp(2 * cos(2 * PI * x) + cos(2 * PI * y) - 3),
      B: [0.5 + 0.2 * sin(2 * PI * y), 0.5 * cos(2 * PI * x)],
    }),
    plugins: [idealMhd(), diffusion],
  });
  return run(scenario, { threads: 1, ...options });
}

/** The largest difference between two runs, each variable over its largest size. */
export function relativeGap(one: RunResult, other: RunResult): number {
  return Math.max(...["rho", "u", "p", "B"].map((name) => {
    const [these, those] = [one, other].map(({ fields }) => fields[name].data);
    return these.reduce((gap, value, k) => Math.max(gap, abs(value - those[k])), 0) /
      those.reduce((size, value) => Math.max(size, abs(value)), 0);
  }));
}

/** Cools a gas as dp/dt = -p^2 / time, with a time that is a thousandth of the first step. Gives the error at the end. */
export async function coolingError(options: RunOptions): Promise<number> {
  const still = (rate: number, endTime: number): Promise<RunResult> =>
    run(
      defineScenario({
        name: "cooling",
        mesh: interval({ x: UNIT, periodic: ["x"] }),
        nodes: 12,
        endTime,
        initial: () => ({ rho: 1, u: [1, 0], p: 1, B: [1, 0] }),
        plugins: [idealMhd({ gamma: 2 }), sourceTerm({ rates: ({ p }) => ({ E: -rate * p * p }) })],
      }),
      options,
    );
  const step = 1 / (await still(0, 1)).summary.steps, { fields, summary } = await still(1000 / step, 10 * step);
  return summary.steps > 10 ? NaN : abs(fields.p.data[0] * (1 + 1e4) - 1);
}
