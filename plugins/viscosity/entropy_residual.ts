import { type Field, type Hooks, type Simulation, statisticsMeter } from "../../toolkit.ts";
import { splitChange } from "../physics/splitting.ts";
import { residualMeter, residualSmoother } from "./residual_meter.ts";
import { timeDerivative } from "./time_derivative.ts";
import { variationMeter } from "./variation.ts";

/** Measures the production of an entropy over that entropy's variation: a rate. */
export interface EntropyMeter extends Required<Pick<Hooks, "save" | "restore">> {
  /** Sets the owned nodes of the scalar `result`. Call it once in every `beforeStep`. */
  measure(result: Field): void;
}

/** Variations far below this share of the entropy's size are ignored, so that round-off switches nothing on. */
const FLOOR_SHARE = 0.01;
const SOURCE_TOLERANCE = 1e-4;
/** The share of a step over which the sources' effect on the entropy is measured. */
const SOURCE_REACH = 1e-4;

/** For the entropy that the system declares. */
export function declaredEntropyMeter(sim: Simulation): EntropyMeter {
  const { system, state, operators, space: { total, dimension, coordinates } } = sim;
  const entropy = sim.savedField("entropy", 1), before = sim.field(1), rate = sim.field(1);
  const flux = operators.derivative.map(() => sim.field(1));
  const derivative = timeDerivative(sim, "entropy", 1), smooth = residualSmoother(sim, entropy, "patch");
  const statistics = statisticsMeter(operators, entropy), place = new Float64Array(3), nodalFlux = new Float64Array(3);

  /** Leaves the entropy's flux in `nodalFlux`. */
  function entropyAt({ data, stride }: Field, node: number): number {
    for (let axis = 0; axis < dimension; axis++) place[axis] = coordinates[node * dimension + axis];
    return system.entropy!(data, node * stride, nodalFlux, place);
  }

  /** What sources add to the entropy is no sign of a shock. */
  function discountSources(): void {
    const loads = sim.hooksOf("addLoad"), reach = SOURCE_REACH * sim.dt;
    if (loads.length === 0) return;
    using load = sim.borrow(), moved = sim.borrow();
    load.clear();
    for (const { call } of loads) call(load, sim.time);
    operators.massSolver.solve(moved, load, SOURCE_TOLERANCE);
    moved.combine([1, state], [reach, moved]);
    for (let node = 0; node < total; node++) rate.data[node] -= (entropyAt(moved, node) - entropy.data[node]) / reach;
  }

  /** Nor is what the terms that are split off have added. */
  function discountSplit(change: Field): void {
    using unsplit = sim.borrow(), added = sim.borrow(1);
    unsplit.combine([1, state], [-1, change]);
    for (let node = 0; node < total; node++) added.data[node] = entropy.data[node] - entropyAt(unsplit, node);
    derivative.leaveOut(added, before);
  }

  function measure(result: Field): void {
    const split = splitChange(sim);
    before.copy(entropy);
    for (let node = 0; node < total; node++) {
      entropy.data[node] = entropyAt(state, node);
      for (let axis = 0; axis < dimension; axis++) flux[axis].data[node] = nodalFlux[axis];
    }
    if (split) discountSplit(split);
    if (derivative.measure(rate, entropy, before, flux)) discountSources();
    smooth(result, rate, flux);
    const { mean: [mean], highest: [highest], lowest: [lowest] } = statistics(entropy);
    if (!Number.isFinite(mean)) throw new Error("the entropy of the equations is not finite.");
    const size = Math.max(highest - mean, mean - lowest) + FLOOR_SHARE * Math.max(highest, -lowest);
    result.combine([size > 0 ? 1 / size : 0, result]);
  }
  return { measure, save: derivative.save, restore: derivative.restore };
}

/**
 * For |U - mean U|^2 / 2 of each variable, the largest counting. By the chain rule its residual is U - mean U times
 * that of the equation, so it needs no flux. For a scalar law it is a true entropy.
 */
export function squareEntropyMeter(sim: Simulation): EntropyMeter {
  const { state, space: { owned } } = sim, { data: u, stride } = state;
  const residual = residualMeter(sim), variations = variationMeter(sim);
  const statistics = statisticsMeter(sim.operators, state);
  function measure({ data: result }: Field): void {
    const r = residual.measure().data, { mean } = statistics(state);
    result.fill(0);
    for (const { slot: { offset, components }, deviation, floor } of variations()) {
      const size = (deviation + floor) ** 2 / 2;
      if (size === 0) continue;
      // In the first step a momentum at rest is its own mean, however hard it is about to be pushed.
      const least = sim.step === 0 ? deviation + floor : 0;
      for (let node = 0; node < owned; node++) {
        let production = 0;
        for (let c = offset, at = node * stride + c; c < offset + components; c++, at++) {
          production += Math.max(Math.abs(u[at] - mean[c]), least) * r[at];
        }
        result[node] = Math.max(result[node], production / size);
      }
    }
  }
  return { ...residual, measure };
}
