import {
  checkOptions,
  formula,
  type Operand,
  type Plugin,
  type Point,
  rules,
  type Simulation,
  type Slot,
} from "../../toolkit.ts";
import { diffusion, type DiffusionLaw } from "./diffusion.ts";
import { checkedProfile, neededVariable, valueOrFunction } from "./requirements.ts";

/** Options of {@linkcode resistivity}. */
export interface ResistivityOptions {
  /** The magnetic diffusivity, in length squared over time, or a function of the place that gives it. */
  eta: number | ((point: Point) => number);
}

/** Options of {@linkcode shearViscosity}. */
export interface ShearViscosityOptions {
  /** The dynamic viscosity (the density times the kinematic one), or a function of the place that gives it. */
  mu: number | ((point: Point) => number);
}

const COEFFICIENT = valueOrFunction(rules.nonNegative, "the place");

/** The components that a vector has in a law. */
function lengthOf({ space }: Simulation, { components }: Slot): number {
  return space.isAxisymmetric && components > 1 ? 3 : components;
}

/** A vector of the state, filled up with zeros to that length and at least 2. */
function columnsOf(sim: Simulation, slot: Slot): Operand[] {
  const length = Math.max(2, lengthOf(sim, slot));
  return Array.from({ length }, (_, c) => c < slot.components ? sim.state.component(slot.offset + c) : 0);
}

/**
 * What the laws of a vector v share: the energy's flux is v.T, so what the vector loses becomes heat. Where the
 * transposed gradient in T can be integrated by parts it acts as the divergence does, which gives `leastDiffusivity`.
 */
function vectorLaw(
  sim: Simulation,
  slot: Slot,
  leastDiffusivity: number,
): Pick<DiffusionLaw, "changes" | "width" | "vectors" | "atBoundary"> & { factor(isUniform: boolean): number } {
  const { dimension, boundaries } = sim.space, components = lengthOf(sim, slot);
  return {
    changes: [slot.name, "E"],
    vectors: [0],
    width: Math.max(2, components),
    factor: (isUniform) => dimension === 1 || isUniform && boundaries.length === 0 ? leastDiffusivity : 2,
    atBoundary(through, v, at) {
      through[components] = 0;
      for (let k = 0; k < components; k++) through[components] += v[at + k] * through[k];
    },
  };
}

/** T_ij = dB_i/dx_j - dB_j/dx_i, whose divergence is -curl J. The energy's flux is B x J. */
function ohmicLaw(sim: Simulation): DiffusionLaw {
  const field = neededVariable(sim, "B"), components = lengthOf(sim, field), hasZ = components === 3, E = components;
  const { factor, ...shared } = vectorLaw(sim, field, 1);
  const copy = formula(sim.operators, "w = B", { B: columnsOf(sim, field) });
  return {
    ...shared,
    quantities: (w) => copy({ w }, 0, sim.space.total),
    flux({ w: B, dx, dy, dz, fx, fy, fz }, at) {
      const x = at, y = at + 1, z = at + 2;
      const Jz = dx[y] - dy[x];
      fx[y] = Jz;
      fy[x] = -Jz;
      if (!hasZ) {
        fx[at + E] = B[y] * Jz;
        fy[at + E] = -B[x] * Jz;
        return;
      }
      const Jx = dy[z] - dz[y], Jy = dz[x] - dx[z];
      fx[z] = -Jy;
      fy[z] = Jx;
      fz[x] = Jy;
      fz[y] = -Jx;
      fx[at + E] = B[y] * Jz - B[z] * Jy;
      fy[at + E] = B[z] * Jx - B[x] * Jz;
      fz[at + E] = B[x] * Jy - B[y] * Jx;
    },
    diffusivity: (_u, _at, isUniform) => factor(isUniform),
  };
}

/** Stokes's stress, T = grad u + grad u^T - 2/3 (div u) I. The energy's flux is T u. */
function stokesLaw(sim: Simulation): DiffusionLaw {
  const momentum = neededVariable(sim, "m"), components = lengthOf(sim, momentum), hasZ = components === 3;
  const rho = neededVariable(sim, "rho").offset,
    E = components,
    { factor, ...shared } = vectorLaw(sim, momentum, 4 / 3);
  const divide = formula(sim.operators, "w = m * (1 / rho)", {
    m: columnsOf(sim, momentum),
    rho: sim.state.component(rho),
  });
  return {
    ...shared,
    quantities: (w) => divide({ w }, 0, sim.space.total),
    flux({ w: u, dx, dy, dz, fx, fy, fz }, at) {
      const x = at, y = at + 1, z = at + 2;
      const bulk = 2 / 3 * (dx[x] + dy[y] + (hasZ ? dz[z] : 0));
      const xx = fx[x] = 2 * dx[x] - bulk, yy = fy[y] = 2 * dy[y] - bulk, xy = fx[y] = fy[x] = dx[y] + dy[x];
      if (!hasZ) {
        fx[at + E] = xx * u[x] + xy * u[y];
        fy[at + E] = xy * u[x] + yy * u[y];
        return;
      }
      const zz = fz[z] = 2 * dz[z] - bulk, xz = fx[z] = fz[x] = dx[z] + dz[x], yz = fy[z] = fz[y] = dy[z] + dz[y];
      fx[at + E] = xx * u[x] + xy * u[y] + xz * u[z];
      fy[at + E] = xy * u[x] + yy * u[y] + yz * u[z];
      fz[at + E] = xz * u[x] + yz * u[y] + zz * u[z];
    },
    diffusivity: (state, at, isUniform) => factor(isUniform) / state[at + rho],
  };
}

/** Ohmic resistivity: adds -curl(eta curl B) to the rate of B. The field's lost energy becomes heat. */
export function resistivity(options: ResistivityOptions): Plugin {
  checkOptions("resistivity", options, { eta: COEFFICIENT }, ["eta"]);
  return {
    name: "resistivity",
    role: "physics",
    remeshable: true,
    options,
    setup: (sim) =>
      diffusion(sim, { ...ohmicLaw(sim), coefficient: checkedProfile(sim, "eta", options.eta, rules.nonNegative) }),
  };
}

/** The Navier-Stokes stress of a gas with no bulk viscosity. The flow's lost energy becomes heat. */
export function shearViscosity(options: ShearViscosityOptions): Plugin {
  checkOptions("shearViscosity", options, { mu: COEFFICIENT }, ["mu"]);
  return {
    name: "shear-viscosity",
    role: "physics",
    remeshable: true,
    options,
    setup: (sim) =>
      diffusion(sim, { ...stokesLaw(sim), coefficient: checkedProfile(sim, "mu", options.mu, rules.nonNegative) }),
  };
}
