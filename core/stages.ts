import type { Field } from "../numerics/linalg/field.ts";
import { multiplySum } from "../numerics/linalg/matrix.ts";
import type { Accounts } from "../numerics/support/accounts.ts";
import type { Dispatcher, Listener } from "./dispatcher.ts";
import type { Plugin, Simulation } from "./plugin.ts";
import { evaluateFlux, evaluateHoop } from "./pointwise.ts";

/** What `operators.transport` acts on: the present flux along each axis, and then any hoop terms. */
export function transported(sim: Simulation, time: number = sim.time): readonly Field[] {
  return sim.hoop ? [...sim.flux(time), sim.hoop] : sim.flux(time);
}

/** What an integrator asks for in a step, and the hooks that fire when it does. */
export class Stages {
  /** True only while the integrator is at work. */
  areUnderWay = false;
  /** Is shown the state or a stage's load each time that it has changed, and the plugin that changed it, if one did. */
  watcher?: (field: Field, plugin?: Plugin) => void;
  readonly #flux: Field[];
  #fluxIsCurrent = false;

  constructor(readonly sim: Simulation, readonly hooks: Dispatcher, readonly accounts: Accounts) {
    this.#flux = sim.operators.derivative.map(() => sim.field());
  }

  stateChanged(): void {
    this.#fluxIsCurrent = false;
  }

  flux(time: number): readonly Field[] {
    if (this.#fluxIsCurrent) return this.#flux;
    const interrupted = this.accounts.enter("flux"), additions = this.hooks.on("addFlux");
    if (additions.length > 0) [...this.#flux, this.sim.hoop].forEach((field) => field?.clear());
    using spare = this.sim.borrow();
    evaluateFlux(this.sim, this.#flux, spare);
    if (this.sim.hoop) evaluateHoop(this.sim, this.sim.hoop);
    for (const { call } of additions) call(this.#flux, time);
    this.#fluxIsCurrent = true;
    this.accounts.enter(interrupted);
    return this.#flux;
  }

  /** M dU/dt = -C.F - K (U - U0) + the plugins' loads, less all that at U0. C are the derivatives, and K is viscous. */
  rightHandSide(load: Field, time: number, weight?: number): void {
    // A plugin that asks for it between steps makes no stage.
    const { sim, hooks, areUnderWay: isStage } = this;
    if (isStage) { for (const { call } of hooks.on("beforeLoad")) call(time); }
    const matrices = [...sim.operators.transport, sim.viscousForm.matrix];
    const fields = [...transported(sim, time), sim.departure()];
    sim.timed("operators", () => multiplySum(load, matrices, fields, -1));
    this.watcher?.(load);
    for (const { plugin, call } of hooks.on("addLoad")) {
      call(load, time);
      this.watcher?.(load, plugin);
    }
    if (sim.equilibrium) load.combine([1, load], [-1, sim.equilibrium.imbalance]);
    if (isStage) { for (const { call } of hooks.on("afterLoad")) call(load, weight); }
  }

  finishStage(time: number): void {
    this.watcher?.(this.sim.state);
    this.changeState(this.hooks.on("afterStage"), time);
  }

  finishStep(time: number): void {
    this.watcher?.(this.sim.state);
    try {
      this.changeState(this.hooks.on("correctStep"), time);
    } finally {
      for (const correction of this.sim.corrections.splice(0)) correction[Symbol.dispose]?.();
    }
    this.finishStage(time);
    this.areUnderWay = false;
  }

  /** Fires hooks that may change the owned nodes of the state. */
  changeState(listeners: readonly Listener<"correctStep" | "afterStage" | "afterStep">[], time: number): void {
    this.stateChanged();
    for (const { plugin, call } of listeners) {
      call(time);
      this.watcher?.(this.sim.state, plugin);
      this.sim.state.exchange();
      this.stateChanged();
    }
  }
}
