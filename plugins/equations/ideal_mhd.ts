import type { Plugin, System } from "../../toolkit.ts";
import { checkGasOptions, gasEntropy, type GasOptions, type GasState, gasVariables } from "./gas.ts";

/** The primitive variables of ideal MHD. */
export interface MhdState extends GasState {
  /** The magnetic field. The magnetic pressure is B^2 / 2. */
  B: readonly number[];
}

function mhdSystem(gamma: number, dimension: number, components: number): System {
  const hasZ = components === 3, E = 1 + components, B = 2 + components;

  function kinetic(u: Float64Array, at: number): number {
    const mz = hasZ ? u[at + 3] : 0;
    return 0.5 * (u[at + 1] * u[at + 1] + u[at + 2] * u[at + 2] + mz * mz) / u[at];
  }
  function magnetic(u: Float64Array, at: number): number {
    const bz = hasZ ? u[at + B + 2] : 0;
    return 0.5 * (u[at + B] * u[at + B] + u[at + B + 1] * u[at + B + 1] + bz * bz);
  }
  const thermal = (u: Float64Array, at: number): number => u[at + E] - kinetic(u, at) - magnetic(u, at);

  return {
    variables: [...gasVariables(components), { name: "B", components, homogeneous: true }],
    flux(u, at, fx, fy, fz) {
      const e = at + E, b = at + B, volume = 1 / u[at];
      const mx = u[at + 1], my = u[at + 2], mz = hasZ ? u[at + 3] : 0;
      const bx = u[b], by = u[b + 1], bz = hasZ ? u[b + 2] : 0;
      const ux = mx * volume, uy = my * volume, uz = mz * volume;
      const magneticPressure = 0.5 * (bx * bx + by * by + bz * bz), energy = u[e];
      const pressure = (gamma - 1) * (energy - 0.5 * (mx * ux + my * uy + mz * uz) - magneticPressure) +
        magneticPressure;
      const enthalpy = energy + pressure, work = ux * bx + uy * by + uz * bz;
      const stressXy = mx * uy - bx * by, inductionXy = ux * by - bx * uy;
      fx[at] = mx;
      fx[at + 1] = mx * ux - bx * bx + pressure;
      fx[at + 2] = stressXy;
      fx[e] = enthalpy * ux - work * bx;
      fx[b] = 0;
      fx[b + 1] = inductionXy;
      if (dimension > 1) {
        fy[at] = my;
        fy[at + 1] = stressXy;
        fy[at + 2] = my * uy - by * by + pressure;
        fy[e] = enthalpy * uy - work * by;
        fy[b] = -inductionXy;
        fy[b + 1] = 0;
      }
      if (!hasZ) return;
      const stressXz = fx[at + 3] = mx * uz - bx * bz, inductionXz = fx[b + 2] = ux * bz - bx * uz;
      if (dimension === 1) return;
      const stressYz = fy[at + 3] = my * uz - by * bz, inductionYz = fy[b + 2] = uy * bz - by * uz;
      if (dimension === 2) return;
      fz[at] = mz;
      fz[at + 1] = stressXz;
      fz[at + 2] = stressYz;
      fz[at + 3] = mz * uz - bz * bz + pressure;
      fz[e] = enthalpy * uz - work * bz;
      fz[b] = -inductionXz;
      fz[b + 1] = -inductionYz;
      fz[b + 2] = 0;
    },
    waveSpeed(u, at) {
      const volume = 2 / u[at], motion = kinetic(u, at), field = magnetic(u, at);
      // Where the pressure has gone negative, which is counted, its size still bounds the eigenvalues.
      const sound = 0.5 * gamma * (gamma - 1) * Math.abs(u[at + E] - motion - field);
      return Math.sqrt(motion * volume) + Math.sqrt((sound + field) * volume);
    },
    toPrimitive(u, at, w) {
      const volume = 1 / u[at];
      w[0] = u[at];
      w[1] = u[at + 1] * volume;
      w[2] = u[at + 2] * volume;
      w[E] = (gamma - 1) * thermal(u, at);
      w[B] = u[at + B];
      w[B + 1] = u[at + B + 1];
      if (!hasZ) return;
      w[3] = u[at + 3] * volume;
      w[B + 2] = u[at + B + 2];
    },
    toConserved(w, u, at) {
      u[at] = w[0];
      for (let k = 0; k < components; k++) {
        u[at + 1 + k] = w[0] * w[1 + k];
        u[at + B + k] = w[B + k];
      }
      u[at + E] = w[E] / (gamma - 1) + kinetic(u, at) + magnetic(u, at);
    },
    scales: ({ 0: rho }, speed) => [rho, rho * speed, rho * speed * speed, Math.sqrt(rho) * speed],
    entropy: gasEntropy(gamma, dimension, thermal),
    integrals: { kinetic, magnetic, thermal },
  };
}

/** The equations of ideal magnetohydrodynamics, for the conserved variables rho, m, E and B. */
export function idealMhd(options: GasOptions = {}): Plugin<MhdState> {
  const componentsFor = checkGasOptions("idealMhd", options), { gamma = 5 / 3 } = options;
  return {
    name: "ideal-mhd",
    role: "equations",
    options: { ...options, gamma },
    system: (dimension) => mhdSystem(gamma, dimension, componentsFor(dimension)),
  };
}
