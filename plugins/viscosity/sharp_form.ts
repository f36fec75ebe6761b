import {
  bearableDecay,
  type Field,
  formula,
  type Hooks,
  JumpDamper,
  type Operand,
  type Simulation,
} from "../../toolkit.ts";
import { oddComponents } from "../boundary/axis.ts";
import { flowOf } from "../equations/flow.ts";
import { domainJudge } from "./domain_scales.ts";
import { localJudge } from "./local_scales.ts";
import { residualMeter } from "./residual_meter.ts";
import { roughnessAdder } from "./roughness.ts";
import { judgedSlots } from "./variation.ts";

// Viscosities and residuals are shares of the first-order ones.
/** At degree 1, and above it, where the residual has the roughness added. */
const GAINS = [0.2, 0.08];
/** The viscosity for a jump in speed of sqrt(p / rho) from node to node, and the most that compression adds. */
const COMPRESSION = 0.3;
const COMPRESSION_CEILING = 0.1;
/** Where more is needed, the limiter gives it. */
const CEILING = 0.2;
/** Without that limiter, the viscosity alone has to hold a strong jump. */
const UNAIDED_CEILING = 0.5;
const UNAIDED_GAIN = 0.5;
/** Below this the residual counts as the error of smooth flow, and the viscosity falls with its cube. */
const SMOOTH_RESIDUAL = 0.08;
/** Where that switch is below this, there is no viscosity at all, and no work is spent on it. */
const NEGLIGIBLE = 0.02;
/** What the roughest mode loses for each unit of Courant number. With less, the projection can amplify ripples. */
const DAMPING = 1 / 3;
/** The damping is applied once in this many steps, as strongly as all of them would, but it takes at most the whole mode. */
const DAMPING_STEPS = 2;
/** Above degree 1, steps that are too long for that are each damped: at these rates for degrees 2 and 3. */
const STEPWISE_DAMPING = [DAMPING, 0.45];
/**
 * A ripple that climbs a stratification gains twice as fast as sound does. With an equilibrium, whose weak waves it would
 * soon outweigh, each step is damped at this rate.
 */
const STRATIFIED_DAMPING = 0.6;

// With `ratio` = |R| / Psi, x is the residual as a share of that of a jump, and c is the compression.
const SHARP = `
  x = lambda > 0 ? ratio / (lambda * Phi) : 0
  c = expansion < 0 ? -expansion / (thermalSpeed * Phi) : 0
  s = max(0, min(x * (1 / SMOOTH_RESIDUAL), 1)^2 - NEGLIGIBLE) * (1 / (1 - NEGLIGIBLE))
  share = s * (gain * x + s * min(COMPRESSION_CEILING, COMPRESSION * c))
  eps = scale * firstOrder * min(share, CEILING)`;

const UNAIDED = `
  x = lambda > 0 ? ratio / (lambda * Phi) : 0
  eps = max(eps, scale * firstOrder * min(UNAIDED_GAIN * (x - SMOOTH_RESIDUAL), UNAIDED_CEILING))`;

/** What both formulas need. */
function sharedOperands(sim: Simulation, scale: number): Record<string, Operand> {
  const { viscosity: eps, firstOrderViscosity: firstOrder, waveSpeed: lambda, operators: { subMesh } } = sim;
  return { SMOOTH_RESIDUAL, scale, eps, firstOrder, lambda, Phi: subMesh.steepness };
}

/** Prepares to give each node its patch's mean viscosity, and takes a form that does not show how cells are cut. */
function smoother(sim: Simulation): () => void {
  const mean = sim.operators.patches.mean();
  sim.viscousForm.smoothMetric();
  return () => {
    using rough = sim.borrow(1);
    rough.copy(sim.viscosity);
    rough.exchange();
    mean.multiply(sim.viscosity, rough);
  };
}

/** For a run with no limiter that sets bounds: prepares to raise the viscosity where the residual is large for the domain. */
function jumpHolder(sim: Simulation, residual: Field, scale: number): () => void {
  const ratio = sim.field(1), judge = domainJudge(sim, judgedSlots(sim), residual, ratio);
  const raise = formula(sim.operators, UNAIDED, {
    ...sharedOperands(sim, scale),
    UNAIDED_GAIN,
    UNAIDED_CEILING,
    ratio,
  });
  return () => {
    ratio.clear();
    judge();
    raise();
  };
}

/** The default residual viscosity. It also damps the jumps of the gradient. */
export function sharpForm(sim: Simulation, scale: number): Hooks {
  const { operators, space: { degree }, state, viscosity } = sim, flow = flowOf(sim);
  const { residual, measure, save, restore } = residualMeter(sim, "patch"),
    damper = new JumpDamper(operators, oddComponents(sim));
  const local = flow.quantities.density === undefined ? undefined : localJudge(sim, flow, residual, viscosity);
  // A concentration is left to the limiter.
  const others = judgedSlots(sim).filter(({ added, per }) => !local || added && !per);
  const judgeOthers = domainJudge(sim, others, residual, viscosity);
  const [addRoughness, smooth] = degree > 1 ? [roughnessAdder(sim, residual), smoother(sim)] : [];
  const toViscosity = formula(operators, SHARP, {
    ...sharedOperands(sim, scale),
    ...{
      COMPRESSION,
      COMPRESSION_CEILING,
      CEILING,
      NEGLIGIBLE,
      gain: GAINS[degree > 1 ? 1 : 0],
      expansion: flow.expansion,
    },
    // The field holds the ratio first, and then the viscosity.
    ratio: viscosity,
    thermalSpeed: local?.thermalSpeeds ?? sim.waveSpeed,
  });
  const cap = formula(operators, "eps = min(eps, decay / unitDecay)", {
    eps: viscosity,
    unitDecay: sim.viscousForm.unitDecay(),
  });
  const isLong = degree > 1 && DAMPING_STEPS * DAMPING * sim.cfl > 1;
  const stepwiseDamping = sim.equilibrium ? STRATIFIED_DAMPING : isLong ? STEPWISE_DAMPING[degree - 2] : undefined;
  let holdJumps: (() => void) | undefined;

  function beforeStep(): void {
    measure();
    addRoughness?.();
    flow.update();
    if (local) local.judge();
    else viscosity.clear();
    judgeOthers();
    toViscosity();
    if (!sim.bounds) (holdJumps ??= jumpHolder(sim, residual, scale))();
    smooth?.();
    // The limiter gives what is then missing, at fewer nodes than a shorter step would cost.
    if (sim.bounds) cap({ decay: Math.max(1, scale) * bearableDecay(sim) });
  }
  function correctStep(): void {
    if (!stepwiseDamping && sim.step % DAMPING_STEPS > 0) return;
    const time = (stepwiseDamping ?? DAMPING_STEPS * DAMPING) * sim.dt;
    const correction = damper.damp(state, Math.min(1 / sim.crossingRate, time), sim.waveSpeed, sim.equilibrium?.state);
    if (correction) sim.corrections.push(correction);
  }
  return { beforeStep, correctStep, save, restore };
}
