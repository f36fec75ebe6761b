import type { Operators } from "../numerics/fem/operators.ts";
import type { Snapshot } from "../numerics/fem/snapshot.ts";
import type { Space } from "../numerics/fem/space.ts";
import { takePiece, takeSnapshot } from "../numerics/fem/take_snapshot.ts";
import { ViscousForm } from "../numerics/fem/viscous_form.ts";
import { Field, type Term } from "../numerics/linalg/field.ts";
import type { Point } from "../numerics/mesh/mesh.ts";
import type { Communicator } from "../numerics/parallel/communicator.ts";
import { InputError, unknownName } from "../numerics/support/errors.ts";
import type { Accounts } from "../numerics/support/accounts.ts";
import { Dispatcher, inFiringOrder, pluginError } from "./dispatcher.ts";
import type { CarryRule } from "./hooks.ts";
import { interpolateGiven } from "./initial_state.ts";
import { Layout } from "./layout.ts";
import type { Equilibrium, Plugin, ScenarioDefinition, Simulation } from "./plugin.ts";
import { waveMeter } from "./pointwise.ts";
import { Stages } from "./stages.ts";
import { measuredCfl, stabilityAmong } from "./step_size.ts";
import type { System } from "./system.ts";

/** A definition with its defaults filled in and its roles checked. Its `cfl` may be left to be measured. */
export type CompleteScenario = ScenarioDefinition & {
  nodes: number;
  degree: number;
  cfl: number;
  measuresCfl?: boolean;
};

/** A run keeps its system from mesh to mesh, since the engine has inlined those very functions. */
const systems = new WeakMap<readonly Plugin[], System>();
const CARRY_RULES: readonly CarryRule[] = ["conserve", "interpolate", "greatest", "reset"];

/** A simulation on one mesh, with the parts that only the loop and the driver see. Its state starts empty. */
export class RankSimulation implements Simulation {
  readonly plugins: readonly Plugin[];
  readonly space: Space;
  readonly comm: Communicator;
  readonly system: System;
  readonly layout: Layout;
  readonly cfl: number;
  readonly state: Field;
  readonly previous: Field;
  readonly hoop?: Field;
  readonly equilibrium?: Equilibrium;
  readonly viscosity: Field;
  readonly viscousForm: ViscousForm;
  readonly firstOrderViscosity: Field;
  readonly waveSpeed: Field;
  readonly corrections: Simulation["corrections"] = [];
  time = 0;
  step = 0;
  dt = 0;
  largestSpeed = 0;
  crossingRate = 0;
  lowest: Simulation["lowest"] = {};
  massIsLumped: boolean;
  lumping?: readonly Term[];
  readonly measureWaves: () => boolean;
  readonly hooks: Dispatcher;
  readonly stages: Stages;
  /** By name. The `owner` is the key of the plugin that made the field, if one did. */
  readonly savedFields: Map<string, { field: Field; rule: CarryRule; owner?: string }> = new Map();
  #settingUp?: string;
  #departure?: Field;

  constructor(
    readonly scenario: CompleteScenario,
    readonly operators: Operators,
    readonly accounts: Accounts,
    readonly directory: string,
  ) {
    const plugins = this.plugins = inFiringOrder(scenario.plugins);
    this.space = operators.space;
    this.comm = operators.nodes.comm;
    if (!systems.has(scenario.plugins)) systems.set(scenario.plugins, plugins[0].system!(this.space.dimension));
    this.system = systems.get(scenario.plugins)!;
    this.layout = new Layout(this.system, plugins.flatMap(({ unknowns }) => unknowns ?? []));
    this.cfl = scenario.measuresCfl ? measuredCfl(operators, stabilityAmong(plugins)) : scenario.cfl;
    this.massIsLumped = plugins.some(({ lumpsMass }) => lumpsMass);
    this.state = this.savedField("state", this.layout.width, "conserve");
    this.previous = this.savedField("previous", this.layout.width, "conserve");
    this.viscosity = this.savedField("viscosity", 1, "interpolate");
    this.hoop = operators.hoop && this.field();
    this.firstOrderViscosity = this.field(1);
    this.waveSpeed = this.field(1);
    this.measureWaves = waveMeter(this);
    this.viscousForm = new ViscousForm(operators);
    this.hooks = new Dispatcher(accounts);
    this.stages = new Stages(this, this.hooks, accounts);
    if (scenario.equilibrium) {
      const [state, sources, imbalance, ...flux] = [0, 0, 0, ...operators.transport].map(() => this.field());
      this.equilibrium = { state, flux, sources, imbalance, surplus: [] };
      this.#departure = this.field();
      interpolateGiven(this, state, "equilibrium");
    }
    plugins.forEach((plugin, i) => this.#setUp(plugin, plugins.slice(0, i)));
    if (this.hooks.on("advance").length !== 1) {
      throw new InputError("Exactly one plugin, the integrator, must have the hook advance.");
    }
  }

  #setUp(plugin: Plugin, earlier: readonly Plugin[]): void {
    const namesakes = earlier.filter(({ name, role }) => name === plugin.name && role === plugin.role);
    const key = this.#settingUp = `${plugin.role}/${plugin.name}/${namesakes.length}`;
    try {
      this.hooks.add(plugin, key, plugin.setup?.(this) ?? {});
    } catch (error) {
      throw pluginError(error, plugin, "setup");
    }
  }

  field = (width = this.layout.width): Field => new Field(this.operators.nodes, width);
  borrow = (width = this.layout.width): Field & Disposable => this.operators.nodes.borrow(width);
  snapshot = (): Snapshot | undefined => takeSnapshot(this);
  piece = (): Snapshot => takePiece(this);
  flux = (time = this.time): readonly Field[] => this.stages.flux(time);
  stateChanged = (): void => this.stages.stateChanged();
  rightHandSide = (load: Field, time: number, weight?: number): void => this.stages.rightHandSide(load, time, weight);
  finishStage = (time: number): void => this.stages.finishStage(time);
  hooksOf: Simulation["hooksOf"] = (name) => this.hooks.on(name);
  count = (what: string, amount = 1): number => this.accounts.counts[what] = (this.accounts.counts[what] ?? 0) + amount;
  warn = (message: string): void => this.accounts.warn(message);

  savedField(name: string, width = this.layout.width, rule: CarryRule = "reset"): Field {
    if (!CARRY_RULES.includes(rule)) throw unknownName("rule", rule, CARRY_RULES);
    if (this.savedFields.has(name)) throw new Error(`Two saved fields are called "${name}".`);
    return this.savedFields.set(name, { field: this.field(width), rule, owner: this.#settingUp }).get(name)!.field;
  }

  departure(): Field {
    this.#departure?.combine([1, this.state], [-1, this.equilibrium!.state]);
    return this.#departure ?? this.state;
  }

  point(node: number): Point {
    const { dimension: d, coordinates } = this.space, at = node * d;
    return { x: coordinates[at], y: d > 1 ? coordinates[at + 1] : 0, z: d > 2 ? coordinates[at + 2] : 0 };
  }

  neighbours(node: number): Int32Array {
    const { start, columns } = this.operators.subMesh.pattern;
    return columns.subarray(start[node], start[node + 1]);
  }

  finishStep = (time: number, lumping?: readonly Term[]): void => {
    this.lumping = lumping;
    this.stages.finishStep(time);
  };

  imposeBoundaries(time: number): void {
    const wasLumped = this.massIsLumped;
    this.massIsLumped = true;
    this.stages.changeState(this.hooks.on("afterStage").filter(({ plugin }) => plugin.role === "boundary"), time);
    this.massIsLumped = wasLumped;
  }

  timed<Result>(phase: string, work: () => Result): Result {
    const interrupted = this.accounts.enter(phase), result = work();
    this.accounts.enter(interrupted);
    return result;
  }
}
