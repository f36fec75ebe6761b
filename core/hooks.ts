import type { Field } from "../numerics/linalg/field.ts";
import type { MeshSource } from "../numerics/mesh/mesh.ts";
import type { Summary } from "./summary.ts";

/** When an `output` hook fires. The run lands exactly on the times of `every` and `times`. */
export interface Schedule {
  /** At the start, at each multiple of this time, and at the end. */
  every?: number;
  /** At these times. Those after the end are never reached. */
  times?: readonly number[];
  /** At the start, after each multiple of this many steps, and at the end. It changes no step size. */
  everySteps?: number;
}

/** Another mesh to go on with. What it leaves out is as the scenario has it. */
export interface Remeshing {
  /** It must cover the same domain. */
  readonly mesh?: MeshSource;
  /** The node spacing is the domain's width divided by this. */
  readonly nodes?: number;
}

/** How a saved field passes to another mesh: keeping its integral, as a mean or the greatest of old values, or as zero. */
export type CarryRule = "conserve" | "interpolate" | "greatest" | "reset";

/** What a plugin does in a run. Every rank fires every hook, and all but `output` and `finish` are synchronous. */
export interface Hooks {
  /** The initial condition has been taken at the nodes, which this may change. It does not fire on a resume. */
  afterInitial?(): void;
  /** The state is ready, from the initial condition, a checkpoint or the old mesh. Only writers may touch files. */
  start?(): void;
  /** Before each step, may ask for another mesh, alike on every rank. Every plugin is then set up and restored on it. */
  remesh?(): Remeshing | undefined;
  /** An indicator's hook: sets the level of refinement that is `wanted` at owned nodes, where it is now `present`. */
  indicate?(wanted: Float64Array, present: Float64Array): void;
  /** Once before each step, however often the step is tried. A viscosity plugin fills `sim.viscosity` here. */
  beforeStep?(): void;
  /** The longest step that the plugin allows. The smallest over plugins and ranks wins. */
  limitStep?(): number;
  /** A bound on the fastest decay that the plugin's diffusion causes. The sum over plugins limits the step. */
  decayRate?(): number;
  /** Adds to the nodal flux along each axis, at all nodes, ghosts too. The contributions are summed. */
  addFlux?(flux: readonly Field[], time: number): void;
  /** Adds to the right-hand side of M dU/dt, at the owned nodes. The contributions are summed. */
  addLoad?(load: Field, time: number): void;
  /** A stage's right-hand side is about to be evaluated. May move the state to where it should be, ghosts too. */
  beforeLoad?(time: number): void;
  /** It has been evaluated. `weight` is its factor in the step's result, a time, if the integrator has said. */
  afterLoad?(load: Field, weight?: number): void;
  /** May change the integrator's result, before the last `afterStage`. Say how in `sim.corrections`. In order of role. */
  correctStep?(time: number): void;
  /** May change the owned nodes of each stage's state. In order of role. */
  afterStage?(time: number): void;
  /** May change the owned nodes of the new state, which is for `time`. The step may yet be retried. In order of role. */
  afterStep?(time: number): void;
  /** The new state has been checked. If it has not `passed`, this may mend its owned nodes, and it is checked again. */
  afterCheck?(passed: boolean): void;
  /** The integrator's hook: moves `sim.state` on by `dt` from `sim.previous`. `retry` is set after a failed try. */
  advance?(dt: number, retry: boolean): void;
  /** Writes results, as the plugin's `schedule` says; without one, whenever a timed writer fires and at the end. */
  output?(): void | Promise<void>;
  /** What a checkpoint must keep besides the fields from `sim.savedField`, as JSON. Rank 0's is kept. */
  save?(): unknown;
  /** Takes back what `save` returned, before `start`, unless one of the plugin's saved fields starts from zero. */
  restore?(saved: unknown, isNewMesh?: boolean): void;
  /** The run has finished, stopped or failed. It does not fire if one of several ranks threw. */
  finish?(summary: Summary): void | Promise<void>;
}
