import type { Dimension, Plugin, System } from "../toolkit.ts";
import { glmCleaning } from "./cleaning/glm.ts";
import { powellCleaning } from "./cleaning/powell.ts";
import { projectionCleaning } from "./cleaning/projection.ts";
import { errorIndicator } from "./indicators/error.ts";
import { jumpIndicator } from "./indicators/jump.ts";
import { refinedRegion } from "./indicators/region.ts";
import { forwardEuler, rk4, rk46, ssprk3, ssprk54 } from "./integrators/methods.ts";
import { positivityLimiter } from "./limiter/positivity.ts";
import { none } from "./none.ts";
import { historyWriter } from "./output/history_writer.ts";
import { pngWriter } from "./output/png_writer.ts";
import { reportWriter } from "./output/report_writer.ts";
import { vtpWriter, vtuWriter } from "./output/vtk_writers.ts";
import { classicResidualViscosity } from "./viscosity/classic_residual.ts";
import { entropyViscosity } from "./viscosity/entropy.ts";
import { firstOrderViscosity } from "./viscosity/first_order.ts";
import { residualViscosity } from "./viscosity/residual.ts";

/** The roles that a flag of the same name can swap. */
export const SWAPPABLE_ROLES = ["viscosity", "cleaning", "limiter", "integrator", "indicator"] as const;
export type SwappableRole = typeof SWAPPABLE_ROLES[number];

/** A plugin that can be chosen by name. Its factory checks the options. */
export interface Entry {
  readonly about: string;
  create(options: never): Plugin;
  /** For a default: whether a problem has any use for it. */
  appliesTo?(system: System, dimension: Dimension): boolean;
  /** The default where it has none, if that is not "none". */
  readonly otherwise?: string;
  /** For a writer: set if a run has it unasked, and "timed" if it then also gives the run its output times. */
  readonly standard?: true | "timed";
}

/** The built-in plugins by role and name. The first in each swappable role is the default. */
export const CATALOGUE: Readonly<Record<SwappableRole | "output", Readonly<Record<string, Entry>>>> = {
  viscosity: {
    "residual": { create: residualViscosity, about: "nodal viscosity from the residual of the equations" },
    "first-order": { create: firstOrderViscosity, about: "its upper bound everywhere: robust and very diffusive" },
    "entropy": { create: entropyViscosity, about: "from the production of entropy, with two constants" },
    "classic-residual": { create: classicResidualViscosity, about: "the earlier c h^2 |R|, with two constants" },
    "none": { create: () => none("viscosity"), about: "plain Galerkin, for smooth flow only" },
  },
  cleaning: {
    "projection": {
      create: projectionCleaning,
      about: "subtracts a gradient from B after each step",
      appliesTo: ({ variables }, dimension) => dimension > 1 && variables.some(({ name }) => name === "B"),
    },
    "glm": { create: glmCleaning, about: "carries the divergence away in damped waves, with no solve" },
    "powell": { create: powellCleaning, about: "moves the divergence with the flow; does not conserve" },
    "none": { create: () => none("cleaning"), about: "leaves the divergence alone" },
  },
  limiter: {
    "positivity": {
      create: positivityLimiter,
      about: "keeps density and pressure positive, bounds overshoots, and conserves",
    },
    "none": { create: () => none("limiter"), about: "as in the paper: negative pressure is only counted" },
  },
  integrator: {
    "rk46": {
      create: rk46,
      about: "order 4, with long steps of six stages; the default in 2D and 3D",
      // On an interval the limit of stability is sharp, so its steps would cost accuracy, and runs are short anyway.
      appliesTo: (_, dimension) => dimension > 1,
      otherwise: "rk4",
    },
    "rk4": { create: rk4, about: "classical Runge-Kutta, order 4; the default in 1D" },
    "ssprk3": { create: ssprk3, about: "strong-stability-preserving, order 3" },
    "ssprk54": { create: ssprk54, about: "strong-stability-preserving, order 4 in five stages" },
    "euler": { create: forwardEuler, about: "forward Euler, order 1" },
  },
  indicator: {
    "error": { create: errorIndicator, about: "refines until the error is nearly that of the finest uniform mesh" },
    "jump": { create: jumpIndicator, about: "refines where a variable changes by more than a threshold between nodes" },
    "region": { create: refinedRegion, about: "refines a fixed box, as in region:x=[0,0.5]:y=[0,1]" },
  },
  output: {
    "vtu": { create: vtuWriter, about: "a .pvd series for ParaView", standard: "timed" },
    "png": { create: pngWriter, about: "a picture of one field", standard: true },
    "history": { create: historyWriter, about: "totals, energies, minima and divergence over time", standard: true },
    "report": { create: reportWriter, about: "one offline web page to explore the run in", standard: "timed" },
    "vtp": { create: vtpWriter, about: "surfaces for vtk.js" },
  },
};

/** The name of a role's default. */
export function defaultName(role: SwappableRole): string {
  return Object.keys(CATALOGUE[role])[0];
}

/** A set of choices that `--preset` makes. */
export interface Preset {
  /** In place of the defaults. */
  readonly choices: Partial<Record<SwappableRole, string>>;
  /** By built-in's name. */
  readonly options: Readonly<Record<string, object>>;
  readonly largestCfl: number;
}

export const PRESETS: Readonly<Record<"paper", Preset>> = {
  // The published method: its residual, solves that are as good as exact, and a Courant number that it was tried at.
  paper: {
    choices: { limiter: "none", integrator: "rk4" },
    options: { residual: { form: "paper" }, projection: { cycles: 4, energy: "fixed" }, rk4: { tolerance: 0.005 } },
    largestCfl: 0.8,
  },
};

/** Which of these plugins to try when a step fails. */
export const ADVICE = {
  afterRetries: "Try --viscosity first-order, or check the boundary and source terms.",
  withoutRetries: "Try --limiter positivity, more viscosity or a smaller --cfl.",
  whenNegative: "--limiter positivity would prevent it.",
} as const;
