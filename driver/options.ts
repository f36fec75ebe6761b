import { checkOptions, type Rule, rules } from "../numerics/support/options.ts";
import type { Plugin } from "../core/plugin.ts";
import { type Scenario, type ScenarioParameters, SETTING_RULES } from "../core/scenario.ts";

/**
 * A built-in's name, the path or URL of a scenario module, or a scenario itself. Threads import the module, so a
 * scenario given as an object runs on one.
 */
export type ScenarioChoice = string | URL | Scenario;

/**
 * A built-in's name with options ("first-order:scale=0.25"), "none", the path of a plugin module, or a plugin itself.
 * A plugin given as an object runs on one thread.
 */
export type PluginChoice = string | Plugin;

/** What changes the problem or the method. A checkpoint keeps these. */
export interface MethodOptions {
  /** The polynomial degree: 1, 2 or 3. */
  degree?: number;
  /** Makes the node spacing the domain's width divided by this. */
  nodes?: number;
  /** How many times the mesh may halve that spacing, where the flow needs it. With 0 it does not adapt. */
  adapt?: number;
  /** The most nodes that an adaptive mesh may have. */
  maxNodes?: number;
  /** The folder of an earlier run, whose last state and time it starts from, on any mesh and degree. */
  from?: string;
  /** The time to run to. */
  endTime?: number;
  /** The Courant number. */
  cfl?: number;
  /** A Gmsh file, in place of the scenario's mesh. */
  mesh?: string;
  /** In place of the scenario's viscosity. */
  viscosity?: PluginChoice;
  /** In place of the scenario's divergence cleaning. */
  cleaning?: PluginChoice;
  /** In place of the scenario's limiter. */
  limiter?: PluginChoice;
  /** In place of the scenario's integrator. */
  integrator?: PluginChoice;
  /** In place of the scenario's indicators, which say where an adaptive mesh is refined. */
  indicator?: PluginChoice;
  /** "paper" is the published method, with its misprints corrected and no limiter. */
  preset?: "paper";
  /** Values for the scenario's parameters. */
  set?: ScenarioParameters;
  /** A CSV file of points and true values at the end time, to measure the errors against. */
  reference?: string;
}

/** Options of {@linkcode run}. Relative paths start at the working directory. */
export interface RunOptions extends MethodOptions {
  /** The default is what pays for the size. */
  threads?: number;
  /** The folder for results. Without it, nothing is written. */
  out?: string;
  /** The writers, as in ["vtu:every=0.1", "png"]. The default is the scenario's, and the standard ones it lacks. */
  output?: readonly PluginChoice[];
  /** A CSV file of points at which to record the solution. */
  probes?: string;
  /** Allows earlier results in `out` to be replaced. */
  force?: boolean;
  /** Wall-clock seconds between checkpoints; the default is 300. With 0 none is written, not even at the end. */
  checkpointEvery?: number;
  /** Stops the run, with a checkpoint, early enough to end within so many wall-clock seconds. */
  maxWallTime?: number;
  /** Stops the run after the step under way, with a checkpoint. */
  signal?: AbortSignal;
}

const pluginChoice: Rule = {
  expected: "a plugin, or the name or path of one",
  accepts: (value) => typeof value === "string" || typeof value === "object" && value !== null,
};

export const METHOD_RULES: Readonly<Record<keyof MethodOptions, Rule>> = {
  degree: SETTING_RULES.degree,
  nodes: SETTING_RULES.nodes,
  adapt: SETTING_RULES.adapt,
  maxNodes: SETTING_RULES.maxNodes,
  endTime: SETTING_RULES.endTime,
  cfl: SETTING_RULES.cfl,
  mesh: rules.text,
  from: rules.text,
  viscosity: pluginChoice,
  cleaning: pluginChoice,
  limiter: pluginChoice,
  integrator: pluginChoice,
  indicator: pluginChoice,
  preset: rules.oneOf("paper"),
  set: { expected: "an object of values", accepts: (value) => typeof value === "object" && value !== null },
  reference: rules.text,
};

export const RUN_RULES: Readonly<Record<keyof RunOptions, Rule>> = {
  ...METHOD_RULES,
  threads: { expected: "a whole number from 1 to 256", accepts: (n) => rules.count.accepts(n) && (n as number) <= 256 },
  out: rules.text,
  output: rules.listOf(pluginChoice),
  probes: rules.text,
  force: rules.boolean,
  checkpointEvery: rules.nonNegative,
  maxWallTime: rules.positive,
  signal: { expected: "an AbortSignal", accepts: (value) => value instanceof AbortSignal },
};

/** Refuses unknown and ill-typed options. */
export function checkRunOptions(options: RunOptions): void {
  checkOptions("run", options, RUN_RULES);
}
