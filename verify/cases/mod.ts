import type { Case } from "../case.ts";
import { adaptive } from "./adaptive.ts";
import { blast } from "./blast.ts";
import { brioWu } from "./brio_wu.ts";
import { contacts } from "./contacts.ts";
import { cylinder } from "./cylinder.ts";
import { gem } from "./gem.ts";
import { geometry } from "./geometry.ts";
import { jet } from "./jet.ts";
import { kelvinHelmholtz } from "./kelvin_helmholtz.ts";
import { largestSizes } from "./largest_sizes.ts";
import { maximumPrinciple } from "./maximum_principle.ts";
import { orszagTang } from "./orszag_tang.ts";
import { plasmas } from "./plasmas.ts";
import { positivity } from "./positivity.ts";
import { randomProblems } from "./random_problems.ts";
import { shockTubes } from "./shock_tubes.ts";
import { strongShocks } from "./strong_shocks.ts";
import { vortex } from "./vortex.ts";

/** The cases by name, with their rough time on one core. */
export const CASES: Readonly<Record<string, { about: string; minutes: number; verify: Case }>> = {
  "vortex": { about: "convergence on a smooth flow, P1 to P3", minutes: 4, verify: vortex },
  "brio-wu": { about: "convergence on a shock tube, with both viscosities", minutes: 2, verify: brioWu },
  "orszag-tang": { about: "errors, energies and divergence at 200 x 200", minutes: 9, verify: orszagTang },
  "kelvin-helmholtz": {
    about: "P3 at 255 x 255 to t = 6, with and without a field",
    minutes: 40,
    verify: kelvinHelmholtz,
  },
  "blast": { about: "P1 and P3 on 200,000 nodes", minutes: 20, verify: blast },
  "cylinder": { about: "Mach 1.4 across four fields, on 31,000 nodes", minutes: 20, verify: cylinder },
  "largest-sizes": { about: "the cost of a step of the paper's two largest runs", minutes: 1, verify: largestSizes },
  "maximum-principle": { about: "the appendix's theorem for scalar laws", minutes: 1, verify: maximumPrinciple },
  "positivity": { about: "the blast with the default method and its limiter", minutes: 1, verify: positivity },
  "shock-tubes": { about: "the default method on 50 Riemann problems", minutes: 1, verify: shockTubes },
  "contacts": { about: "a dense drop, a slow vortex and current sheets", minutes: 1, verify: contacts },
  "strong-shocks": { about: "the shock and cloud, and Sedov's explosion", minutes: 3, verify: strongShocks },
  "jet": { about: "Mach 800 along fields down to beta = 1e-4", minutes: 2, verify: jet },
  "random-problems": { about: "690 random states on random meshes", minutes: 5, verify: randomProblems },
  "adaptive": { about: "tubes, random states and 1,000 changes with --adapt", minutes: 4, verify: adaptive },
  "geometry": { about: "curved walls and r-z: rates, spherical shocks and a pinch", minutes: 7, verify: geometry },
  "plasmas": {
    about: "equilibria, conduction, stiff terms, Hall waves and isothermal tubes",
    minutes: 3,
    verify: plasmas,
  },
  "gem": { about: "reconnection with the Hall term and without", minutes: 8, verify: gem },
};
