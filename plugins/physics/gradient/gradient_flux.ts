import {
  checkOptions,
  decayReach,
  type Field,
  formula,
  type Hooks,
  InputError,
  type Simulation,
  stabilityAmong,
} from "../../../toolkit.ts";
import type { MhdState } from "../../equations/ideal_mhd.ts";
import { splitHooks } from "../splitting.ts";
import { ExtremumGuard } from "./extrema.ts";
import { type GradientLaw, LAW_RULES } from "./law.ts";
import { LeftOut } from "./left_out.ts";
import { CLASSICAL_REACH, classicalStep, RKL2, SUB_STEPS } from "./methods.ts";
import { SuperSteps } from "./super_steps.ts";
import { Term } from "./term.ts";

/**
 * If a dispersion turns a ripple at the rate d, and the waves at w, together they reach d / 2 + sqrt(d^2 / 4 + w^2). This
 * gives that as the decay that would limit the step as much, so that it shares the step with any diffusion. Such a step is
 * short, and so may be of the classical method, whatever a long one is.
 */
function asDecay(sim: Simulation, d: number): number {
  const { decay, waves } = stabilityAmong(sim.plugins), reach = Math.min(waves, CLASSICAL_REACH);
  const ofWaves = decayReach(sim) / classicalStep(sim);
  const half = d * decay / (2 * reach);
  return d > 0 ? half + Math.hypot(half, ofWaves) : 0;
}

function lawHooks(sim: Simulation, law: GradientLaw): Hooks {
  const { monotone = false, dispersive = false, stepping: asked = "auto" } = law;
  const term = new Term(sim, law), stepping = monotone && asked === "auto" ? "split" : asked;
  const leftOut = new LeftOut(sim, term, !dispersive && stepping !== "explicit");
  const guard = ExtremumGuard.of(sim, term, monotone), method = dispersive ? SUB_STEPS : RKL2;
  const steps = new SuperSteps(sim, { term, stepping, method, leftOut, guard }), { memory } = steps;
  const add = formula(sim.operators, "load = load + own");

  function addLoad(load: Field, time: number): void {
    using work = term.borrow();
    const own = memory.isSplit ? leftOut.load : work;
    if (!memory.isSplit) {
      term.updateCoefficients(time);
      term.evaluate(work);
    }
    if (own) add({ load: term.inState(load), own: term.inLoad(own) });
  }
  return {
    ...splitHooks(sim, steps),
    decayRate: () => memory.isSplit ? 0 : dispersive ? asDecay(sim, steps.fastestRate) : steps.fastestRate,
    // Any load costs the viscosity and the limiter a mass solve.
    ...(leftOut.isPossible || stepping !== "split") && { addLoad },
  };
}

/**
 * The hooks of a diffusive or dispersive term, from its flux at a point. They bring the Galerkin form, the flux through
 * boundaries that hold a value, the limit on the step, and steps of its own where it is stiff. Call it in `setup`.
 */
export function gradientFlux<
  const Used extends string = never,
  Derived extends string = never,
  Given extends string = never,
  const Changed extends string = never,
  State = MhdState,
>(sim: Simulation, law: GradientLaw<Used, Derived, Given, Changed, State>): Hooks {
  checkOptions("gradientFlux", law, LAW_RULES, ["changes", "flux", "diffusivity"]);
  if (law.dispersive && law.monotone) throw new InputError("a law cannot be both dispersive and monotone.");
  return lawHooks(sim, law as unknown as GradientLaw);
}
