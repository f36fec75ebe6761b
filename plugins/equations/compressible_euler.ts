import type { Plugin, System } from "../../toolkit.ts";
import { checkGasOptions, gasEntropy, type GasOptions, type GasState, gasVariables } from "./gas.ts";

function eulerSystem(gamma: number, dimension: number, components: number): System {
  const hasZ = components === 3, E = 1 + components;

  function kinetic(u: Float64Array, at: number): number {
    let square = 0;
    for (let k = 1; k <= components; k++) square += u[at + k] * u[at + k];
    return 0.5 * square / u[at];
  }
  const thermal = (u: Float64Array, at: number): number => u[at + E] - kinetic(u, at);

  function fluxAlong(axis: number, u: Float64Array, at: number, pressure: number, f: Float64Array): void {
    const velocity = u[at + 1 + axis] / u[at];
    f[at] = u[at + 1 + axis];
    f[at + 1] = u[at + 1] * velocity;
    f[at + 2] = u[at + 2] * velocity;
    if (hasZ) f[at + 3] = u[at + 3] * velocity;
    f[at + 1 + axis] += pressure;
    f[at + E] = (u[at + E] + pressure) * velocity;
  }

  return {
    variables: gasVariables(components),
    flux(u, at, fx, fy, fz) {
      const pressure = (gamma - 1) * thermal(u, at);
      fluxAlong(0, u, at, pressure, fx);
      if (dimension > 1) fluxAlong(1, u, at, pressure, fy);
      if (dimension > 2) fluxAlong(2, u, at, pressure, fz);
    },
    waveSpeed(u, at) {
      const motion = kinetic(u, at), heat = Math.abs(u[at + E] - motion);
      return Math.sqrt(2 * motion / u[at]) + Math.sqrt(gamma * (gamma - 1) * heat / u[at]);
    },
    toPrimitive(u, at, w) {
      w[0] = u[at];
      for (let k = 1; k <= components; k++) w[k] = u[at + k] / u[at];
      w[E] = (gamma - 1) * thermal(u, at);
    },
    toConserved(w, u, at) {
      u[at] = w[0];
      for (let k = 1; k <= components; k++) u[at + k] = w[0] * w[k];
      u[at + E] = w[E] / (gamma - 1) + kinetic(u, at);
    },
    scales: ({ 0: rho }, speed) => [rho, rho * speed, rho * speed * speed],
    entropy: gasEntropy(gamma, dimension, thermal),
    integrals: { kinetic, thermal },
  };
}

/** The Euler equations of an ideal gas, for the conserved variables rho, m and E. */
export function compressibleEuler(options: GasOptions = {}): Plugin<GasState> {
  const componentsFor = checkGasOptions("compressibleEuler", options), { gamma = 5 / 3 } = options;
  return {
    name: "compressible-euler",
    role: "equations",
    options: { ...options, gamma },
    system: (dimension) => eulerSystem(gamma, dimension, componentsFor(dimension)),
  };
}
