import { smoothMetricForm } from "../../numerics/fem/cell_metric.ts";
import { JumpDamper } from "../../numerics/fem/gradient_jumps.ts";
import { patchMean } from "../../numerics/fem/sub_mesh.ts";
import type { Field } from "../../numerics/linalg/field.ts";
import { compileFormulas } from "../../numerics/linalg/formula.ts";
import type { Hooks } from "../../core/plugin.ts";
import type { Simulation } from "../../core/simulation.ts";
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
/** Where more is needed, the limiter gives it without shortening the step. */
const CEILING = 0.2;
/** Without that limiter, the viscosity alone has to hold a strong jump. */
const UNAIDED_CEILING = 0.5;
const UNAIDED_GAIN = 0.5;
/** Below this the residual counts as the error of smooth flow, and the viscosity falls with its cube. */
const SMOOTH_RESIDUAL = 0.08;
/** What the roughest mode loses for each unit of Courant number. With less, the projection can amplify ripples. */
const DAMPING = 1 / 3;
/** The damping is applied once in this many steps, as strongly as all of them would. */
const DAMPING_STEPS = 2;

/** Prepares to give each node its patch's mean viscosity, and takes a form that does not show how cells are cut. */
function smoother({ space, operators, viscosity, viscousForm }: Simulation): () => void {
  const mean = patchMean(space, operators.nodes.heap, operators.subMesh), rough = operators.nodes.scratch(1);
  if (space.dimension > 1) viscousForm.use(smoothMetricForm(operators));
  return () => {
    rough.copy(viscosity);
    rough.exchange();
    mean.multiply(viscosity, rough);
  };
}

/** For a run without the built-in limiter: prepares to raise the viscosity where the residual is large for the domain. */
function jumpHolder(sim: Simulation, residual: Field, scale: number): () => void {
  const { operators, viscosity: eps, firstOrderViscosity: firstOrder, waveSpeed: lambda } = sim;
  const judge = domainJudge(sim, judgedSlots(sim)), ratio = sim.field(1);
  const raise = compileFormulas(
    operators.nodes.heap,
    { eps, firstOrder, lambda, ratio, Phi: operators.subMesh.steepness },
    `x = lambda > 0 ? ratio / (lambda * Phi) : 0
    eps = max(eps, ${scale} * firstOrder * min(${UNAIDED_GAIN} * (x - ${SMOOTH_RESIDUAL}), ${UNAIDED_CEILING}))`,
  );
  return () => {
    ratio.clear();
    judge(ratio.data, residual);
    raise(0, sim.space.owned);
  };
}

/**
 * The default residual viscosity. With x = |R| / (Psi lambda Phi), and c the compression -div u / (sqrt(p / rho) Phi),
 *   eps / first-order eps = min(CEILING, s gain x + s^2 min(COMPRESSION_CEILING, COMPRESSION c)),
 * where s = min(1, x / SMOOTH_RESIDUAL)^2. It also damps the jumps of the gradient.
 */
export function sharpForm(sim: Simulation, scale: number): Hooks {
  const { operators, space: { owned, degree }, state, viscosity } = sim, flow = flowOf(sim);
  const { residual, measure, save, restore } = residualMeter(sim, "patch"), damper = new JumpDamper(operators);
  const local = flow.quantities.density === undefined ? undefined : localJudge(sim, flow, residual, viscosity);
  // A concentration is left to the limiter.
  const judgeOthers = domainJudge(sim, judgedSlots(sim).filter(({ added, per }) => !local || added && !per));
  const [addRoughness, smooth] = degree > 1 ? [roughnessAdder(sim, residual), smoother(sim)] : [];
  const isAided = sim.plugins.some(({ role, name }) => role === "limiter" && name === "positivity");
  const holdJumps = isAided ? undefined : jumpHolder(sim, residual, scale);
  // The field holds |R| / Psi first, and then the viscosity.
  const toViscosity = compileFormulas(
    operators.nodes.heap,
    {
      eps: viscosity,
      firstOrder: sim.firstOrderViscosity,
      lambda: sim.waveSpeed,
      thermalSpeed: local?.thermalSpeeds ?? sim.waveSpeed,
      expansion: flow.expansion,
      Phi: operators.subMesh.steepness,
    },
    `x = lambda > 0 ? eps / (lambda * Phi) : 0
    c = expansion < 0 ? -expansion / (thermalSpeed * Phi) : 0
    ramp = min(x * ${1 / SMOOTH_RESIDUAL}, 1)
    s = ramp * ramp
    share = s * (${GAINS[degree > 1 ? 1 : 0]} * x + s * min(${COMPRESSION_CEILING}, ${COMPRESSION} * c))
    eps = ${scale} * firstOrder * min(share, ${CEILING})`,
  );

  function beforeStep(): void {
    measure();
    addRoughness?.();
    flow.update();
    if (local) local.judge();
    else viscosity.clear();
    judgeOthers(viscosity.data, residual);
    toViscosity(0, owned);
    holdJumps?.();
    smooth?.();
  }
  function correctStep(): void {
    if (sim.step % DAMPING_STEPS > 0) return;
    const correction = damper.damp(
      state,
      Math.min(1 / sim.crossingRate, DAMPING_STEPS * DAMPING * sim.dt),
      sim.waveSpeed,
    );
    if (correction) sim.corrections.push(correction);
  }
  return { beforeStep, correctStep, save, restore };
}
