import { checkOptions, type Plugin, rules, type System } from "../../toolkit.ts";
import { componentsFor, GAS_RULES, type GasOptions, gasVariables } from "./gas.ts";

// Where the first variables lie in a node's state.
const RHO = 0, MX = 1, MY = 2, MZ = 3;

/** The primitive variables of isothermal MHD. */
export interface IsothermalState {
  /** The density. */
  rho: number;
  /** The velocity. */
  u: readonly number[];
  /** The magnetic field. The magnetic pressure is B^2 / 2. */
  B: readonly number[];
}

/** Options of {@linkcode isothermalMhd}. */
export interface IsothermalOptions extends Pick<GasOptions, "components"> {
  /** The speed of sound c. The pressure is c^2 rho. The default is 1. */
  soundSpeed?: number;
}

/** With the total pressure P = c^2 rho + B^2 / 2, the fluxes are   rho: m,    m: m u - B B + P I,    B: u B - B u. */
function isothermalSystem(c: number, dimension: number, components: number): System {
  const hasZ = components === 3, BX = 1 + components, BY = BX + 1, BZ = BX + 2;

  function kinetic(U: Float64Array, at: number): number {
    const mx = U[at + MX], my = U[at + MY], mz = hasZ ? U[at + MZ] : 0;
    return 0.5 * (mx * mx + my * my + mz * mz) / U[at + RHO];
  }
  function magnetic(U: Float64Array, at: number): number {
    const Bx = U[at + BX], By = U[at + BY], Bz = hasZ ? U[at + BZ] : 0;
    return 0.5 * (Bx * Bx + By * By + Bz * Bz);
  }
  const totalPressure = (U: Float64Array, at: number): number => c * c * U[at + RHO] + magnetic(U, at);

  function fluxAlong(axis: number, U: Float64Array, at: number, P: number, f: Float64Array): void {
    const volume = 1 / U[at + RHO], un = U[at + MX + axis] * volume, Bn = U[at + BX + axis];
    f[at + RHO] = U[at + MX + axis];
    for (let k = 0; k < components; k++) {
      const m = U[at + MX + k], B = U[at + BX + k];
      f[at + MX + k] = m * un - B * Bn;
      f[at + BX + k] = un * B - Bn * (m * volume);
    }
    f[at + MX + axis] += P;
  }

  return {
    variables: [...gasVariables(components).slice(0, 2), { name: "B", components, homogeneous: true }],
    flux(U, at, fx, fy, fz) {
      const P = totalPressure(U, at);
      fluxAlong(0, U, at, P, fx);
      if (dimension > 1) fluxAlong(1, U, at, P, fy);
      if (dimension > 2) fluxAlong(2, U, at, P, fz);
    },
    // m_r: P + m_phi u_phi - B_phi^2,    m_phi: B_r B_phi - m_r u_phi,    B_phi: u_r B_phi - B_r u_phi.
    hoop(U, at, h) {
      h[at + MX] = totalPressure(U, at);
      if (!hasZ) return;
      const volume = 1 / U[at + RHO], mr = U[at + MX], uPhi = U[at + MZ] * volume, Br = U[at + BX], BPhi = U[at + BZ];
      h[at + MX] += U[at + MZ] * uPhi - BPhi * BPhi;
      h[at + MZ] = Br * BPhi - mr * uPhi;
      h[at + BZ] = mr * volume * BPhi - Br * uPhi;
    },
    // |u| + sqrt(c^2 + B^2 / rho): the fast wave across the field.
    waveSpeed(U, at) {
      const twiceVolume = 2 / U[at + RHO];
      return Math.sqrt(kinetic(U, at) * twiceVolume) + Math.sqrt(c * c + magnetic(U, at) * twiceVolume);
    },
    toPrimitive(U, at, w) {
      const rho = w[RHO] = U[at + RHO];
      for (let k = 0; k < components; k++) w[MX + k] = U[at + MX + k] / rho, w[BX + k] = U[at + BX + k];
    },
    toConserved(w, U, at) {
      const rho = U[at + RHO] = w[RHO];
      for (let k = 0; k < components; k++) U[at + MX + k] = rho * w[MX + k], U[at + BX + k] = w[BX + k];
    },
    scales: ({ [RHO]: rho }, speed) => [rho, rho * speed, Math.sqrt(rho) * speed],
    // The free energy, c^2 rho ln(rho) plus the kinetic and magnetic ones, has a unit of density in it, so none is declared.
    integrals: { kinetic, magnetic },
  };
}

/** The equations of magnetohydrodynamics at one temperature, for the conserved variables rho, m and B. */
export function isothermalMhd(options: IsothermalOptions = {}): Plugin<IsothermalState> {
  checkOptions("isothermalMhd", options, { soundSpeed: rules.positive, components: GAS_RULES.components });
  const { soundSpeed = 1 } = options;
  return {
    name: "isothermal-mhd",
    role: "equations",
    options: { ...options, soundSpeed },
    system: (dimension) => isothermalSystem(soundSpeed, dimension, componentsFor("isothermalMhd", options, dimension)),
  };
}
