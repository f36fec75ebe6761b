import { checkOptions, type Plugin, type System } from "../../toolkit.ts";
import { componentsFor, GAS_RULES, gasEntropy, type GasOptions, type GasState, gasVariables } from "./gas.ts";

const RHO = 0, MX = 1, MY = 2, MZ = 3;

/** With E = p / (gamma - 1) + rho u^2 / 2, the fluxes are   rho: m,    m: m u + p I,    E: (E + p) u. */
function eulerSystem(gamma: number, dimension: number, components: number): System {
  const hasZ = components === 3, ENERGY = 1 + components;

  function kinetic(U: Float64Array, at: number): number {
    const rho = U[at + RHO], mx = U[at + MX], my = U[at + MY], mz = hasZ ? U[at + MZ] : 0;
    return 0.5 * (mx * mx + my * my + mz * mz) / rho;
  }
  const thermal = (U: Float64Array, at: number): number => U[at + ENERGY] - kinetic(U, at);

  /** `NORMAL` is where the momentum along the axis lies. */
  function fluxAlong(NORMAL: number, U: Float64Array, at: number, p: number, f: Float64Array): void {
    const velocity = U[at + NORMAL] / U[at + RHO];
    f[at + RHO] = U[at + NORMAL];
    f[at + MX] = U[at + MX] * velocity;
    f[at + MY] = U[at + MY] * velocity;
    if (hasZ) f[at + MZ] = U[at + MZ] * velocity;
    f[at + NORMAL] += p;
    f[at + ENERGY] = (U[at + ENERGY] + p) * velocity;
  }

  return {
    variables: gasVariables(components),
    flux(U, at, fx, fy, fz) {
      const p = (gamma - 1) * thermal(U, at);
      fluxAlong(MX, U, at, p, fx);
      if (dimension > 1) fluxAlong(MY, U, at, p, fy);
      if (dimension > 2) fluxAlong(MZ, U, at, p, fz);
    },
    // m_r: p + m_phi u_phi,    m_phi: -m_r u_phi.
    hoop(U, at, h) {
      const uPhi = hasZ ? U[at + MZ] / U[at + RHO] : 0;
      h[at + MX] = (gamma - 1) * thermal(U, at) + (hasZ ? U[at + MZ] * uPhi : 0);
      if (hasZ) h[at + MZ] = -U[at + MX] * uPhi;
    },
    // |u| + sqrt(gamma |p| / rho)
    waveSpeed(U, at) {
      const rho = U[at + RHO], motion = kinetic(U, at), heat = Math.abs(U[at + ENERGY] - motion);
      return Math.sqrt(2 * motion / rho) + Math.sqrt(gamma * (gamma - 1) * heat / rho);
    },
    // The velocity takes the momentum's place, and the pressure the energy's.
    toPrimitive(U, at, w) {
      const rho = w[RHO] = U[at + RHO];
      for (let m = MX; m < ENERGY; m++) w[m] = U[at + m] / rho;
      w[ENERGY] = (gamma - 1) * thermal(U, at);
    },
    toConserved(w, U, at) {
      const rho = U[at + RHO] = w[RHO], p = w[ENERGY];
      for (let m = MX; m < ENERGY; m++) U[at + m] = rho * w[m];
      U[at + ENERGY] = p / (gamma - 1) + kinetic(U, at);
    },
    scales: ({ [RHO]: rho }, speed) => [rho, rho * speed, rho * speed * speed],
    entropy: gasEntropy(gamma, dimension, thermal),
    integrals: { kinetic, thermal },
  };
}

/** The Euler equations of an ideal gas, for the conserved variables rho, m and E. */
export function compressibleEuler(options: GasOptions = {}): Plugin<GasState> {
  checkOptions("compressibleEuler", options, GAS_RULES);
  const { gamma = 5 / 3 } = options;
  return {
    name: "compressible-euler",
    role: "equations",
    options: { ...options, gamma },
    system: (dimension) => eulerSystem(gamma, dimension, componentsFor("compressibleEuler", options, dimension)),
  };
}
