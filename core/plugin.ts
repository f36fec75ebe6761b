// A plugin, a scenario and a simulation each name the others, so the three types share a file.
import type { Operators } from "../numerics/fem/operators.ts";
import type { Snapshot } from "../numerics/fem/snapshot.ts";
import type { Space } from "../numerics/fem/space.ts";
import type { Correction } from "../numerics/fem/transfer.ts";
import type { ViscousForm } from "../numerics/fem/viscous_form.ts";
import type { Field, Term } from "../numerics/linalg/field.ts";
import type { Dimension, MeshSource, Point, PointInTime } from "../numerics/mesh/mesh.ts";
import type { Communicator } from "../numerics/parallel/communicator.ts";
import type { CarryRule, Hooks, Schedule } from "./hooks.ts";
import type { Layout, Values } from "./layout.ts";
import type { Role } from "./roles.ts";
import type { System, Unknown } from "./system.ts";

/** How far an integrator's region of stability reaches. */
export interface Stability {
  /** Along the imaginary axis, which limits the step for waves. */
  readonly waves: number;
  /** Along the negative real axis, which limits the step for diffusion. */
  readonly decay: number;
  /** Set to have the default Courant number on linear triangles raised to what the mesh at hand allows. */
  readonly followsMesh?: boolean;
}

/** A part of the solver. It holds only its options; a run's state lives in what `setup` returns. */
export interface Plugin<State = unknown> {
  /** Its name in messages and the summary. */
  readonly name: string;
  /** What it is for. */
  readonly role: Role;
  /** Its options, for the summary. */
  readonly options?: object;
  /** Called once on each rank, when the mesh and the operators exist but the state is still empty. */
  setup?(sim: Simulation): Hooks | void;
  /** Set if `setup` may be called again on another mesh: all that it remembers is in saved fields and `save`. */
  readonly remeshable?: boolean;
  /** Equations only: the conservation laws. */
  system?(dimension: Dimension): System;
  /** Unknowns to add to the system. */
  readonly unknowns?: readonly Unknown[];
  /** Boundary plugins only: the boundaries that it takes care of, by name or number, or "all". */
  readonly covers?: string | number | readonly (string | number)[];
  /** Integrators only: where it is stable. */
  readonly stability?: Stability;
  /** Integrators only: set if it takes the lumped mass matrix in place of the consistent one. */
  readonly lumpsMass?: boolean;
  /** Indicators only: set if what it marks stays in place, and so needs no margin. */
  readonly isStill?: boolean;
  /** Writers only: set if it takes snapshots, which bring the whole solution to rank 0; "threads" if not under MPI. */
  readonly gathers?: true | "threads";
  /** When its `output` hook fires. */
  readonly schedule?: Schedule;
  /** Never set. It carries the type of the values that the plugin needs from a scenario's `initial`. */
  readonly state?: State;
}

/** A problem and how to solve it. */
export interface ScenarioDefinition<Plugins extends readonly Plugin[] = readonly Plugin[], State = Values> {
  /** Names the run, its folder and its files. */
  name: string;
  /** One line for `list`. */
  description?: string;
  /** The domain. */
  mesh: MeshSource;
  /** "axisymmetric" makes x the radius and y the axis of a 2D mesh. The default is "planar". */
  geometry?: "planar" | "axisymmetric";
  /** The node spacing is the domain's width divided by this. The default is 100; a mesh file ignores it. */
  nodes?: number;
  /** How many times the mesh may halve that spacing, where the flow needs it. The default is 0. */
  adapt?: number;
  /** The most nodes that it may then have. */
  maxNodes?: number;
  /** The polynomial degree: 1, the default, 2 or 3. */
  degree?: number;
  /** The time to run to, from 0. */
  endTime: number;
  /** The Courant number. The default is a safe share of what the elements and the integrator allow. */
  cfl?: number;
  /** The primitive variables at the start. */
  initial(point: Point): State;
  /** A steady state, written like `initial`, that the scheme keeps to round-off. `initial` is still the whole state. */
  equilibrium?(point: Point): State;
  /** The exact solution, or part of it. With it the summary reports errors. */
  exact?(point: PointInTime): Partial<State>;
  /** The equations, the boundary conditions and any other plugins, in any order. */
  plugins: Plugins;
}

/** The range that a limiter allows at each owned node, at the end of the step under way. */
export interface Bounds {
  /** Whether the state at `u[at]` is within it. */
  holds(node: number, u: Float64Array, at: number): boolean;
  /** The share of the way from one state to another that stays within it. */
  reach(node: number, from: Float64Array, fromAt: number, to: Float64Array, toAt: number): number;
}

/** The scenario's steady state on this mesh. All but `state` is found after the hooks `start`, for the time 0. */
export interface Equilibrium {
  /** Its conserved variables, ghosts too. */
  readonly state: Field;
  /** Its flux along each axis, and then any hoop terms. */
  readonly flux: readonly Field[];
  /** The plugins' loads at it. */
  readonly sources: Field;
  /** The whole right-hand side at it, which is taken out of every other. */
  readonly imbalance: Field;
  /** By component: how much more its interpolant held on the run's first mesh. Totals count that in. */
  surplus: readonly number[];
}

/** One rank's share of a run, as plugins see it. */
export interface Simulation {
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
  /** In r-z: the system's hoop terms, which `flux` brings up to date. An `addFlux` hook on a vector adds its own. */
  readonly hoop?: Field;
  /** Set if the scenario has one. */
  readonly equilibrium?: Equilibrium;
  /** The nodal viscosity, a rate. A viscosity plugin sets it at the owned nodes. */
  readonly viscosity: Field;
  /** The diffusion that the viscosity causes. */
  readonly viscousForm: ViscousForm;
  /** The paper's first-order viscosity for the coming step, at the owned nodes. */
  readonly firstOrderViscosity: Field;
  /** The largest wave speed on each owned node's patch, at the start of the step. */
  readonly waveSpeed: Field;
  /** The time at the start of the step. */
  time: number;
  /** The steps completed. */
  step: number;
  /** The size of the step under way, or between steps, of the last one. */
  dt: number;
  /** The largest wave speed in the domain, at the start of the step. */
  largestSpeed: number;
  /** The largest wave speed times steepness in the domain: the Courant number of a step of size 1. */
  crossingRate: number;
  /** The lowest value now of each variable that should be positive. */
  lowest: Readonly<Record<string, number>>;
  /** Whether a change at a node leaves its neighbours alone: with the lumped mass, and in `imposeBoundaries`. */
  readonly massIsLumped: boolean;
  /** What `finishStep` was given: a sum Y such that W change = the weighted loads + (W - M) Y, with W the lumped mass. */
  readonly lumping?: readonly Term[];
  /** What the `correctStep` hooks have done so far in this step. */
  readonly corrections: Correction[];
  /** A limiter that bounds overshoots sets this in `setup`. The boundaries then keep to it, and the viscosity relies on it. */
  bounds?: Bounds;

  /** A new field of zeros, by default as wide as the state. Make fields in `setup`: they are never freed. */
  field(width?: number): Field;
  /** A new field that checkpoints keep under `name`. It stays zero if one lacks it. The default `rule` is "reset". */
  savedField(name: string, width?: number, rule?: CarryRule): Field;
  /** Work space that nothing else is given meanwhile: `using work = sim.borrow()`. It holds what its last user left. */
  borrow(width?: number): Field & Disposable;
  /** The place of a node. */
  point(node: number): Point;
  /** The nodes next to an owned node on the sub-mesh, and the node itself. Some may be ghosts. */
  neighbours(node: number): Int32Array;
  /** A copy of the solution for output: all of it on rank 0 and nothing elsewhere. Every rank must call it. */
  snapshot(): Snapshot | undefined;
  /** The part of the snapshot on this rank's own cells. */
  piece(): Snapshot;

  /** The nodal flux of the current state along each axis, plugins' contributions included. */
  flux(time?: number): readonly Field[];
  /** The state less any equilibrium, ghosts too: what a scheme should damp and clean. It is always the same field. */
  departure(): Field;
  /** Says that the plugin has changed `state` where no hook is expected to, so that the flux is out of date. */
  stateChanged(): void;
  /** Measures the wave speeds and the first-order viscosity again. False if any is not finite. Every rank must call it. */
  measureWaves(): boolean;
  /** Sets the boundary's own nodes of `state` as the conditions demand at a time. Every rank must call it. */
  imposeBoundaries(time: number): void;
  /** For integrators: sets `load` to the right-hand side of M dU/dt. M times the step's change sums `weight` times it. */
  rightHandSide(load: Field, time: number, weight?: number): void;
  /** For integrators: says that `state`, ghosts included, now holds a stage, for `time`. */
  finishStage(time: number): void;
  /** For integrators: like `finishStage`, for the step's result. The loop calls it if the integrator has not. */
  finishStep(time: number, lumping?: readonly Term[]): void;
  /** Every plugin's hook of one name, in firing order. Ask after `setup`. */
  hooksOf<Name extends keyof Hooks>(name: Name): readonly { plugin: Plugin; call: NonNullable<Hooks[Name]> }[];

  /** Adds to a count under `interventions` in the summary, which sums the ranks'. Returns this rank's so far. */
  count(what: string, amount?: number): number;
  /** Prints a warning once and keeps it for the summary. One that rank 0 lacks waits for a checkpoint or the end. */
  warn(message: string): void;
  /** Does some work, and books its time under a phase of the summary. */
  timed<Result>(phase: string, work: () => Result): Result;
}
