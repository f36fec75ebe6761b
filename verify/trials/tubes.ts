// Riemann problems, scored beside Athena++ on as many cells.
import { compressibleEuler, defineScenario, dirichlet, idealMhd, interval, type MhdState, run } from "alfven";

const NODES = 360;

/** How a solution compares with the true one. */
export interface Score {
  /** The mean of |ln(rho / true rho)|, in which thin gas counts as much as dense. */
  readonly error: number;
  /** The lowest density, the lowest pressure and the total variation of ln rho, each over the true one. */
  readonly lowestRho: number;
  readonly lowestP: number;
  readonly variation: number;
}

/** One problem on the unit interval. */
export interface Tube {
  readonly name: string;
  readonly gamma: number;
  readonly left: MhdState;
  readonly right: MhdState;
  /** Where the jump is. */
  readonly at: number;
  readonly endTime: number;
  /** The true density at the end, at equal spacing, and the true lowest pressure. */
  readonly rho: readonly number[];
  readonly lowestP: number;
  readonly athena: Score;
}

export const TUBES: readonly Tube[] = JSON.parse(
  Deno.readTextFileSync(new URL("../reference/tubes.json", import.meta.url)),
);

function variationOf(values: readonly number[]): number {
  return values.slice(1).reduce((sum, next, i) => sum + Math.abs(Math.log(next / values[i])), 0);
}

/** The values at equally spaced places, from those at some ascending ones. */
function evenlySpaced(x: readonly number[], values: readonly number[]): number[] {
  let k = 0;
  return Array.from({ length: NODES + 1 }, (_, i) => {
    while (k + 2 < x.length && x[k + 1] < i / NODES) k++;
    return values[k] + (values[k + 1] - values[k]) * (i / NODES - x[k]) / (x[k + 1] - x[k]);
  });
}

/** Runs a tube with the defaults, or with a mesh that may `adapt` down to the same spacing. Throws if the run fails. */
export async function scoreOf(
  { name, gamma, left, right, at, endTime, ...truth }: Tube,
  degree: number,
  adapt = 0,
): Promise<Score> {
  const isMagnetised = [...left.B, ...right.B].some(Boolean);
  const sides = [left, right].map(({ B, ...gas }) => isMagnetised ? { ...gas, B } : gas);
  const scenario = defineScenario({
    name,
    mesh: interval({ x: [0, 1] }),
    endTime,
    initial: ({ x }) => sides[x < at ? 0 : 1] as never,
    plugins: [(isMagnetised ? idealMhd : compressibleEuler)({ gamma, components: 3 }), dirichlet({ on: "all" })],
  });
  const { points: { data: x }, fields } = await run(scenario, { nodes: NODES >> adapt, degree, adapt });
  const order = [...x.keys()].sort((a, b) => x[a] - x[b]);
  const rho = evenlySpaced(order.map((i) => x[i]), order.map((i) => fields.rho.get(i)));
  const wanted = rho.map((_, i) => truth.rho[Math.round(i / NODES * (truth.rho.length - 1))]);
  return {
    error: rho.reduce((sum, value, i) => sum + Math.abs(Math.log(value / wanted[i])), 0) / rho.length,
    lowestRho: Math.min(...rho) / Math.min(...truth.rho),
    lowestP: Math.min(...fields.p.data) / truth.lowestP,
    variation: variationOf(rho) / variationOf(truth.rho),
  };
}
