import { checkOptions, rules } from "../../numerics/support/options.ts";
import type { Plugin } from "../../core/plugin.ts";
import type { Point } from "../../core/scenario.ts";
import { diffusionHooks } from "./diffusion.ts";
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

/** Ohmic resistivity: adds -curl(eta curl B) to the rate of B. The field's lost energy becomes heat. */
export function resistivity(options: ResistivityOptions): Plugin {
  checkOptions("resistivity", options, { eta: COEFFICIENT }, ["eta"]);
  return {
    name: "resistivity",
    role: "physics",
    options,
    setup: (sim) =>
      diffusionHooks(sim, {
        vector: neededVariable(sim, "B"),
        transpose: -1,
        trace: 0,
        coefficient: checkedProfile(sim, "eta", options.eta, rules.nonNegative),
      }),
  };
}

/** The Navier-Stokes stress of a gas with no bulk viscosity. The flow's lost energy becomes heat. */
export function shearViscosity(options: ShearViscosityOptions): Plugin {
  checkOptions("shearViscosity", options, { mu: COEFFICIENT }, ["mu"]);
  return {
    name: "shear-viscosity",
    role: "physics",
    options,
    setup: (sim) =>
      diffusionHooks(sim, {
        vector: neededVariable(sim, "m"),
        per: neededVariable(sim, "rho"),
        transpose: 1,
        trace: -2 / 3,
        coefficient: checkedProfile(sim, "mu", options.mu, rules.nonNegative),
      }),
  };
}
