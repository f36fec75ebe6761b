import { checkOptions, type Plugin, type System } from "../../toolkit.ts";
import { componentsFor, GAS_RULES, gasEntropy, type GasOptions, type GasState, gasVariables } from "./gas.ts";

// Where the first variables lie in a node's state.
const RHO = 0, MX = 1, MY = 2, MZ = 3;

/** The primitive variables of ideal MHD. */
export interface MhdState extends GasState {
  /** The magnetic field. The magnetic pressure is B^2 / 2. */
  B: readonly number[];
}

/**
 * With the total pressure P = p + B^2 / 2, and E = p / (gamma - 1) + rho u^2 / 2 + B^2 / 2, the fluxes are
 *   rho: m,    m: m u - B B + P I,    E: (E + P) u - (u.B) B,    B: u B - B u.
 */
function mhdSystem(gamma: number, dimension: number, components: number): System {
  const hasZ = components === 3, ENERGY = 1 + components, BX = ENERGY + 1, BY = BX + 1, BZ = BX + 2;

  function kinetic(U: Float64Array, at: number): number {
    const rho = U[at + RHO], mx = U[at + MX], my = U[at + MY], mz = hasZ ? U[at + MZ] : 0;
    return 0.5 * (mx * mx + my * my + mz * mz) / rho;
  }
  function magnetic(U: Float64Array, at: number): number {
    const Bx = U[at + BX], By = U[at + BY], Bz = hasZ ? U[at + BZ] : 0;
    return 0.5 * (Bx * Bx + By * By + Bz * Bz);
  }
  const thermal = (U: Float64Array, at: number): number => U[at + ENERGY] - kinetic(U, at) - magnetic(U, at);

  return {
    variables: [...gasVariables(components), { name: "B", components, homogeneous: true }],
    flux(U, at, fx, fy, fz) {
      const rhoAt = at, mxAt = at + 1, myAt = at + 2, mzAt = at + 3, energyAt = at + ENERGY;
      const bxAt = energyAt + 1, byAt = energyAt + 2, bzAt = energyAt + 3;
      const volume = 1 / U[rhoAt], E = U[energyAt];
      const mx = U[mxAt], my = U[myAt], mz = hasZ ? U[mzAt] : 0;
      const Bx = U[bxAt], By = U[byAt], Bz = hasZ ? U[bzAt] : 0;
      const ux = mx * volume, uy = my * volume, uz = mz * volume;
      const magneticPressure = 0.5 * (Bx * Bx + By * By + Bz * Bz), uDotB = ux * Bx + uy * By + uz * Bz;
      const p = (gamma - 1) * (E - 0.5 * (mx * ux + my * uy + mz * uz) - magneticPressure), P = p + magneticPressure;

      fx[rhoAt] = mx;
      fx[mxAt] = mx * ux - Bx * Bx + P;
      fx[myAt] = mx * uy - Bx * By;
      fx[energyAt] = (E + P) * ux - uDotB * Bx;
      fx[bxAt] = 0;
      fx[byAt] = ux * By - Bx * uy;
      if (hasZ) {
        fx[mzAt] = mx * uz - Bx * Bz;
        fx[bzAt] = ux * Bz - Bx * uz;
      }
      if (dimension === 1) return;

      fy[rhoAt] = my;
      fy[mxAt] = mx * uy - Bx * By;
      fy[myAt] = my * uy - By * By + P;
      fy[energyAt] = (E + P) * uy - uDotB * By;
      fy[bxAt] = uy * Bx - By * ux;
      fy[byAt] = 0;
      if (hasZ) {
        fy[mzAt] = my * uz - By * Bz;
        fy[bzAt] = uy * Bz - By * uz;
      }
      if (dimension === 2) return;

      fz[rhoAt] = mz;
      fz[mxAt] = mx * uz - Bx * Bz;
      fz[myAt] = my * uz - By * Bz;
      fz[mzAt] = mz * uz - Bz * Bz + P;
      fz[energyAt] = (E + P) * uz - uDotB * Bz;
      fz[bxAt] = uz * Bx - Bz * ux;
      fz[byAt] = uz * By - Bz * uy;
      fz[bzAt] = 0;
    },
    // m_r: P + m_phi u_phi - B_phi^2,    m_phi: B_r B_phi - m_r u_phi,    B_phi: u_r B_phi - B_r u_phi.
    hoop(U, at, h) {
      const volume = 1 / U[at + RHO], mr = U[at + MX], mz = U[at + MY], mPhi = hasZ ? U[at + MZ] : 0;
      const Br = U[at + BX], Bz = U[at + BY], BPhi = hasZ ? U[at + BZ] : 0, uPhi = mPhi * volume;
      const magneticPressure = 0.5 * (Br * Br + Bz * Bz + BPhi * BPhi);
      const p = (gamma - 1) * (U[at + ENERGY] - 0.5 * (mr * mr + mz * mz + mPhi * mPhi) * volume - magneticPressure);
      h[at + MX] = p + magneticPressure + mPhi * uPhi - BPhi * BPhi;
      if (!hasZ) return;
      h[at + MZ] = Br * BPhi - mr * uPhi;
      h[at + BZ] = mr * volume * BPhi - Br * uPhi;
    },
    // |u| + sqrt((gamma p + B^2) / rho): the fast wave across the field.
    waveSpeed(U, at) {
      const twiceVolume = 2 / U[at + RHO], motion = kinetic(U, at), field = magnetic(U, at);
      // Where the pressure has gone negative, which is counted, its size still bounds the eigenvalues.
      const sound = 0.5 * gamma * (gamma - 1) * Math.abs(U[at + ENERGY] - motion - field);
      return Math.sqrt(motion * twiceVolume) + Math.sqrt((sound + field) * twiceVolume);
    },
    // The velocity takes the momentum's place, and the pressure the energy's.
    toPrimitive(U, at, w) {
      const rho = U[at + RHO], volume = 1 / rho;
      w[RHO] = rho;
      w[MX] = U[at + MX] * volume;
      w[MY] = U[at + MY] * volume;
      w[ENERGY] = (gamma - 1) * thermal(U, at);
      w[BX] = U[at + BX];
      w[BY] = U[at + BY];
      if (!hasZ) return;
      w[MZ] = U[at + MZ] * volume;
      w[BZ] = U[at + BZ];
    },
    toConserved(w, U, at) {
      const rho = w[RHO], p = w[ENERGY];
      U[at + RHO] = rho;
      for (let k = 0; k < components; k++) {
        U[at + MX + k] = rho * w[MX + k];
        U[at + BX + k] = w[BX + k];
      }
      U[at + ENERGY] = p / (gamma - 1) + kinetic(U, at) + magnetic(U, at);
    },
    scales: ({ [RHO]: rho }, speed) => [rho, rho * speed, rho * speed * speed, Math.sqrt(rho) * speed],
    entropy: gasEntropy(gamma, dimension, thermal),
    integrals: { kinetic, magnetic, thermal },
  };
}

/** The equations of ideal magnetohydrodynamics, for the conserved variables rho, m, E and B. */
export function idealMhd(options: GasOptions = {}): Plugin<MhdState> {
  checkOptions("idealMhd", options, GAS_RULES);
  const { gamma = 5 / 3 } = options;
  return {
    name: "ideal-mhd",
    role: "equations",
    options: { ...options, gamma },
    system: (dimension) => mhdSystem(gamma, dimension, componentsFor("idealMhd", options, dimension)),
  };
}
