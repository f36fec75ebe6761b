import { PhaseClock } from "./clock.ts";
import { Dispatcher } from "./dispatcher.ts";
import type { Watcher } from "./fault_trace.ts";
import type { Operators } from "../numerics/fem/operators.ts";
import type { Space } from "../numerics/fem/space.ts";
import type { Correction } from "../numerics/fem/transfer.ts";
import { ViscousForm } from "../numerics/fem/viscous_form.ts";
import { Layout } from "./layout.ts";
import { Field } from "../numerics/linalg/field.ts";
import { multiplySum } from "../numerics/linalg/matrix.ts";
import { reduceNumber } from "../numerics/parallel/collectives.ts";
import type { Communicator } from "../numerics/parallel/communicator.ts";
import type { Plugin } from "./plugin.ts";
import { evaluateFlux, evaluateWaveSpeeds } from "./pointwise.ts";
import type { Point, ScenarioDefinition } from "./scenario.ts";
import type { Snapshot } from "../numerics/fem/snapshot.ts";
import type { System } from "./system.ts";
import { takeSnapshot } from "../numerics/fem/take_snapshot.ts";

/** What a simulation is made from. */
export interface Ingredients {
  readonly scenario: ScenarioDefinition & { cfl: number };
  /** In firing order. */
  readonly plugins: readonly Plugin[];
  readonly operators: Operators;
  readonly system: System;
  readonly directory: string;
  readonly onWarning: (message: string) => void;
}

/** One rank's share of a run, as plugins see it. */
export class Simulation {
  /** The scenario, with the command line's changes. */
  readonly scenario: ScenarioDefinition;
  /** The run's plugins, in firing order. */
  readonly plugins: readonly Plugin[];
  /** The nodes and cells of this rank. */
  readonly space: Space;
  /** The finite element operators. */
  readonly operators: Operators;
  /** The link to the other ranks. Pointwise plugins never need it. */
  readonly comm: Communicator;
  /** The conservation laws. */
  readonly system: System;
  /** Where each variable lies in the state. */
  readonly layout: Layout;
  /** The folder for results. Only rank 0 should write, unless each rank has a file of its own. */
  readonly directory: string;
  /** The Courant number. */
  readonly cfl: number;
  /** The conserved variables: within a step, those of the current stage. Its ghosts are current in every hook. */
  readonly state: Field;
  /** The state at the start of the step under way, or between steps, of the last one. */
  readonly previous: Field;
  /** The nodal viscosity, a rate. A viscosity plugin sets it at the owned nodes. */
  readonly viscosity: Field;
  /** The paper's first-order viscosity for the coming step, at the owned nodes. */
  readonly firstOrderViscosity: Field;
  /** The largest wave speed on each owned node's patch, at the start of the step. */
  readonly waveSpeed: Field;
  /** The time at the start of the step. */
  time = 0;
  /** The steps completed. */
  step = 0;
  /** The size of the step under way, or between steps, of the last one. */
  dt = 0;
  /** The largest wave speed in the domain, at the start of the step. */
  largestSpeed = 0;
  /** The largest wave speed times steepness in the domain: the Courant number of a step of size 1. */
  crossingRate = 0;
  /** The lowest value now of each variable that should be positive. */
  lowest: Readonly<Record<string, number>> = {};

  /** Whether the state is being advanced with the lumped mass matrix, which does not tie a node to its neighbours. */
  massIsLumped: boolean;
  /** What the `correctStep` hooks have done so far in this step. */
  readonly corrections: Correction[] = [];

  /**
   * False only while the integrator is at work.
   * @internal
   */
  stepIsFinished = true;
  /** @internal */
  readonly clock: PhaseClock = new PhaseClock();
  /** @internal */
  readonly hooks: Dispatcher = new Dispatcher(this.clock);
  /** @internal */
  readonly savedFields: Map<string, Field> = new Map();
  /** @internal */
  readonly optionalFields: Map<string, Field> = new Map();
  /** @internal */
  readonly counts: Record<string, number> = {};
  /** @internal */
  readonly warnings: string[] = [];
  /** @internal */
  readonly viscousForm: ViscousForm;
  /** @internal */
  watcher?: Watcher;
  readonly #flux: Field[];
  readonly #onWarning: (message: string) => void;
  #fluxIsCurrent = false;

  /** @internal */
  constructor({ scenario, plugins, operators, system, directory, onWarning }: Ingredients) {
    this.scenario = scenario;
    this.plugins = plugins;
    this.space = operators.space;
    this.operators = operators;
    this.comm = operators.nodes.comm;
    this.system = system;
    this.layout = new Layout(system, plugins.flatMap(({ unknowns }) => unknowns ?? []));
    this.directory = directory;
    this.cfl = scenario.cfl;
    this.massIsLumped = plugins.some(({ lumpsMass }) => lumpsMass);
    this.state = this.savedField("state", this.layout.width);
    this.previous = this.savedField("previous", this.layout.width);
    this.viscosity = this.savedField("viscosity", 1);
    this.firstOrderViscosity = this.field(1);
    this.waveSpeed = this.field(1);
    this.viscousForm = new ViscousForm(operators);
    this.#flux = operators.derivative.map(() => this.field(this.layout.width));
    this.#onWarning = onWarning;
  }

  /** A new field of zeros, by default as wide as the state. Make fields in `setup`: they are never freed. */
  field(width: number = this.layout.width): Field {
    return new Field(this.operators.nodes, width);
  }

  /** A new field that checkpoints keep under `name`. One that is `optional` stays zero if a checkpoint lacks it. */
  savedField(
    name: string,
    width: number = this.layout.width,
    { optional = false }: { optional?: boolean } = {},
  ): Field {
    if (this.savedFields.has(name) || this.optionalFields.has(name)) {
      throw new Error(`Two saved fields are called "${name}".`);
    }
    return (optional ? this.optionalFields : this.savedFields).set(name, this.field(width)).get(name)!;
  }

  /** The place of a node. */
  point(node: number): Point {
    const { dimension: d, coordinates } = this.space, at = node * d;
    return { x: coordinates[at], y: d > 1 ? coordinates[at + 1] : 0, z: d > 2 ? coordinates[at + 2] : 0 };
  }

  /** The nodes next to an owned node on the sub-mesh, and the node itself. Some may be ghosts. */
  neighbours(node: number): Int32Array {
    const { start, columns } = this.operators.subMesh.pattern;
    return columns.subarray(start[node], start[node + 1]);
  }

  /** The nodal flux of the current state along each axis, plugins' contributions included. */
  flux(time: number = this.time): readonly Field[] {
    if (this.#fluxIsCurrent) return this.#flux;
    const interrupted = this.clock.enter("flux"), additions = this.hooks.on("addFlux");
    if (additions.length > 0) this.#flux.forEach((field) => field.clear());
    evaluateFlux(this.system, this.space, this.state, this.#flux, this.operators.nodes.scratch(this.layout.width));
    for (const { call } of additions) call(this.#flux, time);
    this.#fluxIsCurrent = true;
    this.clock.enter(interrupted);
    return this.#flux;
  }

  /**
   * Work space as wide as the state, one field for each axis. It is the flux's, so it lasts until that is asked for.
   * @internal
   */
  spareFields(): readonly Field[] {
    this.stateChanged();
    return this.#flux;
  }

  /**
   * For integrators: sets `load` to the right-hand side of M dU/dt for the current state. `weight` is its factor in the
   * step's result: M times the step's change is the sum of the weighted loads.
   */
  rightHandSide(load: Field, time: number, weight?: number): void {
    // A plugin that asks for it between steps makes no stage.
    const isStage = !this.stepIsFinished;
    if (isStage) { for (const { call } of this.hooks.on("beforeLoad")) call(time); }
    const flux = this.flux(time), interrupted = this.clock.enter("operators");
    multiplySum(load, [...this.operators.derivative, this.viscousForm.matrix], [...flux, this.state], -1);
    this.clock.enter(interrupted);
    this.watcher?.(load);
    for (const hook of this.hooks.on("addLoad")) {
      hook.call(load, time);
      this.watcher?.(load, hook);
    }
    if (isStage) { for (const { call } of this.hooks.on("afterLoad")) call(load, weight); }
  }

  /** For integrators: says that `state`, ghosts included, now holds a stage, for `time`. */
  finishStage(time: number): void {
    this.stateChanged();
    this.watcher?.(this.state);
    for (const hook of this.hooks.on("afterStage")) {
      hook.call(time);
      this.watcher?.(this.state, hook);
      this.state.exchange();
    }
  }

  /** For integrators: like `finishStage`, for the step's result. The loop calls it if the integrator has not. */
  finishStep(time: number): void {
    this.stateChanged();
    this.watcher?.(this.state);
    this.corrections.length = 0;
    for (const hook of this.hooks.on("correctStep")) {
      hook.call(time);
      this.watcher?.(this.state, hook);
      this.state.exchange();
    }
    this.finishStage(time);
    this.stepIsFinished = true;
  }

  /** A copy of the solution for output: all of it on rank 0 and nothing elsewhere. Every rank must call it. */
  snapshot(): Snapshot | undefined {
    return takeSnapshot(this);
  }

  /** Adds to a count under `interventions` in the summary. The ranks' counts are summed. */
  count(what: string, amount: number = 1): void {
    this.counts[what] = (this.counts[what] ?? 0) + amount;
  }

  /** Prints a warning once and keeps it for the summary. One that rank 0 lacks waits for a checkpoint or the end. */
  warn(message: string): void {
    if (this.warnings.includes(message)) return;
    this.warnings.push(message);
    this.#onWarning(message);
  }

  /** Says that the plugin has changed `state` where no hook is expected to, so that the flux is out of date. */
  stateChanged(): void {
    this.#fluxIsCurrent = false;
  }

  /**
   * Measures the wave speeds again, and from them the first-order viscosity. Returns false if any speed is not finite.
   * Every rank must call it.
   */
  measureWaves(): boolean {
    const { subMesh: { pattern, steepness, viscosityFactor }, nodes } = this.operators, nodal = nodes.scratch(1);
    const sum = evaluateWaveSpeeds(this.system, this.space, this.state, nodal.data);
    pattern.overPatches("max", this.waveSpeed, nodal);
    const speeds = this.waveSpeed.data, firstOrder = this.firstOrderViscosity.data;
    let largest = 0, fastest = 0;
    for (let i = 0; i < steepness.length; i++) {
      const rate = speeds[i] * steepness[i];
      firstOrder[i] = viscosityFactor[i] * rate;
      if (speeds[i] > largest) largest = speeds[i];
      if (rate > fastest) fastest = rate;
    }
    this.largestSpeed = reduceNumber(this.comm, largest, "max");
    this.crossingRate = reduceNumber(this.comm, Number.isFinite(sum) ? fastest : Infinity, "max");
    return this.crossingRate < Infinity;
  }
}
