import { checkOptions, type Hooks, InputError, type Plugin, type Simulation } from "../../toolkit.ts";
import type { MhdState } from "../equations/ideal_mhd.ts";
import { gradientFlux } from "./gradient/gradient_flux.ts";
import { COEFFICIENT, type Coefficient, STEPPING } from "./gradient/law.ts";
import { neededVariable } from "./requirements.ts";
import type { Stepping } from "./splitting.ts";

/** Options of {@linkcode conduction}: `kappa`, or else `parallel` and perhaps `perpendicular`. */
export interface ConductionOptions<State = MhdState> {
  /** The conductivity in all directions. */
  kappa?: Coefficient<State>;
  /** That along the magnetic field. */
  parallel?: Coefficient<State>;
  /** That across it, and where there is none. The default is 0. */
  perpendicular?: Coefficient<State>;
  /** By default it always takes super time steps. With "explicit" it is among the integrator's terms, and may make new extrema. */
  stepping?: Stepping;
}

/** The pressure that a unit of energy gives, which is gamma - 1. */
function pressurePerEnergy(sim: Simulation): number {
  const { layout } = sim, { offset } = neededVariable(sim, "p"), u = new Float64Array(layout.width);
  const [low, high] = [1, 2].map((p) => {
    layout.toConserved(u.map((_, c) => c === offset ? p : 1), u, 0);
    return u[offset];
  });
  return 1 / (high - low);
}

function conductionHooks(
  sim: Simulation,
  { kappa, parallel = 0, perpendicular = 0, stepping }: ConductionOptions,
): Hooks {
  neededVariable(sim, "rho");
  const heating = pressurePerEnergy(sim);
  const shared = {
    derived: { T: ({ p, rho }: MhdState) => p / rho },
    changes: ["E"],
    monotone: true,
    stepping,
  } as const;
  if (kappa !== undefined) {
    return gradientFlux(sim, {
      ...shared,
      coefficients: { kappa },
      flux({ kappa }, { T }, { E }) {
        E[0] = -kappa * T[0], E[1] = -kappa * T[1], E[2] = -kappa * T[2];
      },
      diffusivity: ({ kappa }, { rho }) => heating * kappa / rho,
    });
  }
  if (!sim.layout.find("B")) {
    throw new InputError('these equations have no field B to conduct along. Give "kappa" instead.');
  }
  return gradientFlux(sim, {
    ...shared,
    uses: ["B"],
    coefficients: { parallel, perpendicular },
    // q = -perpendicular grad T - (parallel - perpendicular) B (B.grad T) / B^2
    flux({ B, parallel, perpendicular }, { T }, { E }) {
      const square = B[0] * B[0] + B[1] * B[1] + B[2] * B[2];
      const along = square > 0 ? (parallel - perpendicular) * ((B[0] * T[0] + B[1] * T[1] + B[2] * T[2]) / square) : 0;
      E[0] = -perpendicular * T[0] - along * B[0];
      E[1] = -perpendicular * T[1] - along * B[1];
      E[2] = -perpendicular * T[2] - along * B[2];
    },
    diffusivity: ({ parallel, perpendicular }, { rho }) => heating * Math.max(parallel, perpendicular) / rho,
  });
}

/** Heat conduction, with the flux -kappa grad(p / rho), in all directions or along and across B. It makes no new extremum. */
export function conduction<State = MhdState>(options: ConductionOptions<State>): Plugin {
  const allowed = { kappa: COEFFICIENT, parallel: COEFFICIENT, perpendicular: COEFFICIENT, stepping: STEPPING };
  checkOptions("conduction", options, allowed);
  const { kappa, parallel, perpendicular } = options;
  if (kappa === undefined ? parallel === undefined : (parallel ?? perpendicular) !== undefined) {
    throw new InputError(
      'conduction needs either "kappa", for all directions, or "parallel" and perhaps "perpendicular".',
    );
  }
  return {
    name: "conduction",
    role: "physics",
    remeshable: true,
    options,
    setup: (sim) => conductionHooks(sim, options as ConductionOptions),
  };
}
