// What the equations of an ideal gas share, with a magnetic field or without. Both start with rho, m and E.
import { InputError, type Rule, rules, type System, type Variable } from "../../toolkit.ts";

/** The primitive variables of an ideal gas. */
export interface GasState {
  /** The density. */
  rho: number;
  /** The velocity. */
  u: readonly number[];
  /** The gas pressure. */
  p: number;
}

/** Options of the equations of an ideal gas. */
export interface GasOptions {
  /** The ratio of specific heats. The default is 5/3. */
  gamma?: number;
  /** The components of each vector: 2 unless given, and always 3 on tetrahedra. */
  components?: 2 | 3;
}

export const GAS_RULES: Readonly<Record<keyof GasOptions, Rule>> = {
  gamma: rules.above(1),
  components: rules.oneOf(2, 3),
};

/** The number of vector components that some equations have on a mesh. */
export function componentsFor(name: string, options: GasOptions, dimension: number): number {
  const { components = Math.max(2, dimension) } = options;
  if (components < dimension) throw new InputError(`${name}: a 3D mesh needs components: 3, not ${components}.`);
  return components;
}

/** The density, the momentum and the total energy. */
export function gasVariables(components: number): Variable[] {
  return [
    { name: "rho", total: "mass", positive: "required" },
    { name: "m", primitive: "u", components },
    { name: "E", primitive: "p", total: "energy", positive: "expected" },
  ];
}

/**
 * The convex entropy -rho (p / rho^gamma)^(1 / (gamma + 1)). A change of units only multiplies it, whereas it would
 * add a multiple of the density to the logarithmic one, and so change the entropy viscosity.
 */
export function gasEntropy(
  gamma: number,
  dimension: number,
  thermal: (u: Float64Array, at: number) => number,
): NonNullable<System["entropy"]> {
  return (u, at, flux) => {
    // Without a limiter the pressure may have gone negative, which is counted.
    const entropy = -(Math.abs((gamma - 1) * thermal(u, at) * u[at]) ** (1 / (gamma + 1)));
    for (let axis = 0; axis < dimension; axis++) flux[axis] = entropy * u[at + 1 + axis] / u[at];
    return entropy;
  };
}
