// Riemann problems with no field, at one temperature and for gamma = 1.4, with their exact solutions.
import { compressibleEuler, defineScenario, dirichlet, interval, isothermalMhd, run, type RunOptions } from "alfven";

const { exp, log, sqrt } = Math;

/** A density and a velocity. On both sides p = rho. */
type Side = readonly [rho: number, u: number];
interface Gas {
  readonly rho: number;
  readonly u: number;
}

/** The two sides of each problem for a gamma, which is 1 if it is isothermal. Velocities are in units of the speed of sound. */
export const TUBES: Readonly<Record<string, (gamma: number) => readonly [Side, Side]>> = {
  "densities 8 to 1": () => [[1, 0], [0.125, 0]],
  "densities 1000 to 1": () => [[1000, 0], [1, 0]],
  "rarefactions at Mach 3": () => [[1, -3], [1, 3]],
  // Each stream enters its shock at Mach 20.
  "collision at Mach 20": (gamma) => {
    const speed = 2 / (gamma + 1) * (20 - 1 / 20);
    return [[1, speed], [1, -speed]];
  },
};

/** The exact solution as a function of x / t, and the speeds of its outer waves (Toro, Riemann Solvers, chapter 4). */
function solve(gamma: number, sides: readonly Gas[]): { at(speed: number): Gas; edges: number[] } {
  const c = sqrt(gamma), g = (gamma - 1) / 2, isIsothermal = gamma === 1;
  /** What a side's wave adds to the velocity towards it, if it takes its pressure to so many times its own. */
  const push = (ratio: number): number =>
    ratio > 1
      ? (ratio - 1) * sqrt(2 / ((gamma + 1) * ratio + gamma - 1))
      : isIsothermal
      ? log(ratio)
      : c / g * (ratio ** (g / gamma) - 1);
  let [low, high] = [1e-30, 1e10];
  for (let halving = 0; halving < 100; halving++) {
    const p = sqrt(low * high);
    if (push(p / sides[0].rho) + push(p / sides[1].rho) > sides[0].u - sides[1].u) high = p;
    else low = p;
  }
  const middle = sides[0].u - push(low / sides[0].rho);
  const edges = sides.map(({ rho, u }, k) =>
    u + (2 * k - 1) * sqrt(((gamma + 1) * Math.max(1, low / rho) + gamma - 1) / 2)
  );
  function at(speed: number): Gas {
    const k = Number(speed > middle), sign = 2 * k - 1, side = sides[k], ratio = low / side.rho;
    if (sign * speed >= sign * edges[k]) return side;
    if (ratio > 1) {
      return { rho: side.rho * ((gamma + 1) * ratio + gamma - 1) / ((gamma - 1) * ratio + gamma + 1), u: middle };
    }
    const gained = Math.max(push(ratio), sign * (speed - edges[k]) / (1 + g));
    return {
      rho: side.rho * (isIsothermal ? exp(gained) : (1 + g * gained / c) ** (1 / g)),
      u: side.u + sign * gained,
    };
  }
  return { at, edges };
}

/** The relative L1 error of the density, when the outer waves have crossed four fifths of a tube that fits them. */
export async function tubeError(name: string, gamma: number, options: RunOptions): Promise<number> {
  const sides = TUBES[name](gamma).map(([rho, u]) => ({ rho, u: u * sqrt(gamma) })),
    { at, edges } = solve(gamma, sides);
  const shared = {
    name: "tube",
    mesh: interval({ x: [1.25 * edges[0], 1.25 * edges[1]] }),
    endTime: 1,
    exact: ({ x, t }: { x: number; t: number }) => ({ rho: t > 0 ? at(x / t).rho : sides[Number(x > 0)].rho }),
  };
  const gas = ({ x }: { x: number }): { rho: number; u: number[] } => ({
    ...sides[Number(x > 0)],
    u: [sides[Number(x > 0)].u, 0],
  });
  const held = dirichlet({ on: "all" });
  const scenario = gamma === 1
    ? defineScenario({
      ...shared,
      initial: (point) => ({ ...gas(point), B: [0, 0] }),
      plugins: [isothermalMhd(), held],
    })
    : defineScenario({
      ...shared,
      initial: (point) => ({ ...gas(point), p: gas(point).rho }),
      plugins: [compressibleEuler({ gamma }), held],
    });
  return (await run(scenario, options)).summary.errors!.rho.L1;
}
