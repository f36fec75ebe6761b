import { checkOptions, type Plugin, type Simulation } from "../../toolkit.ts";
import type { MhdState } from "../equations/ideal_mhd.ts";
import { gradientFlux } from "./gradient/gradient_flux.ts";
import { COEFFICIENT, type Coefficient, STEPPING } from "./gradient/law.ts";
import { curl, setElectricField } from "./gradient/vectors.ts";
import { neededVariable } from "./requirements.ts";
import type { Stepping } from "./splitting.ts";

/** Options of {@linkcode resistivity}. */
export interface ResistivityOptions<State = MhdState> {
  /** The magnetic diffusivity, in length squared over time. */
  eta: Coefficient<State>;
  /** "auto", the default, takes super time steps where it would shorten the step. */
  stepping?: Stepping;
}

/** Options of {@linkcode shearViscosity}. */
export interface ShearViscosityOptions<State = MhdState> {
  /** The dynamic viscosity: the density times the kinematic one. */
  mu: Coefficient<State>;
  /** "auto", the default, takes super time steps where it would shorten the step. */
  stepping?: Stepping;
}

/**
 * A flux with a transposed gradient damps up to twice as fast as the Laplacian. Where that part can be integrated by parts it
 * acts as the divergence does, which gives the `least` factor.
 */
function dampingFactor({ space: { dimension, boundaries } }: Simulation, coefficient: unknown, least: number): number {
  return dimension === 1 || typeof coefficient === "number" && boundaries.length === 0 ? least : 2;
}

/** Ohmic resistivity: the electric field eta J. The field's lost energy becomes heat. */
export function resistivity<State = MhdState>(options: ResistivityOptions<State>): Plugin {
  checkOptions("resistivity", options, { eta: COEFFICIENT, stepping: STEPPING }, ["eta"]);
  const { eta, stepping } = options;
  return {
    name: "resistivity",
    role: "physics",
    remeshable: true,
    options,
    setup(sim) {
      const factor = dampingFactor(sim, eta, 1);
      return gradientFlux(sim, {
        uses: ["B"],
        coefficients: { eta },
        changes: ["B", "E"],
        flux: ({ B, eta }, gradient, flux) => setElectricField(flux, eta, curl(gradient.B), B),
        diffusivity: ({ eta }) => factor * eta,
        stepping,
      });
    },
  };
}

/** The Navier-Stokes stress of a gas with no bulk viscosity. The flow's lost energy becomes heat. */
export function shearViscosity<State = MhdState>(options: ShearViscosityOptions<State>): Plugin {
  checkOptions("shearViscosity", options, { mu: COEFFICIENT, stepping: STEPPING }, ["mu"]);
  const { mu, stepping } = options;
  return {
    name: "shear-viscosity",
    role: "physics",
    remeshable: true,
    options,
    setup(sim) {
      const factor = dampingFactor(sim, mu, 4 / 3);
      neededVariable(sim, "rho");
      return gradientFlux(sim, {
        uses: ["u"],
        coefficients: { mu },
        changes: ["m", "E"],
        // With the stress S = mu (grad u + grad u^T - 2/3 div u I), the fluxes are -S and -S u.
        flux({ u, mu }, { u: du }, { m, E }) {
          const dux = du[0], duy = du[1], duz = du[2], ofX = m[0], ofY = m[1], ofZ = m[2];
          const bulk = 2 / 3 * (dux[0] + duy[1] + duz[2]);
          const xx = ofX[0] = mu * (bulk - 2 * dux[0]), xy = ofX[1] = ofY[0] = -mu * (dux[1] + duy[0]);
          const yy = ofY[1] = mu * (bulk - 2 * duy[1]), yz = ofY[2] = ofZ[1] = -mu * (duy[2] + duz[1]);
          const zz = ofZ[2] = mu * (bulk - 2 * duz[2]), xz = ofZ[0] = ofX[2] = -mu * (duz[0] + dux[2]);
          E[0] = xx * u[0] + xy * u[1] + xz * u[2];
          E[1] = xy * u[0] + yy * u[1] + yz * u[2];
          E[2] = xz * u[0] + yz * u[1] + zz * u[2];
        },
        diffusivity: ({ mu }, state) => factor * mu / (state as MhdState).rho,
        stepping,
      });
    },
  };
}
