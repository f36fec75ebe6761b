import type { MeshSource } from "../numerics/mesh/mesh.ts";
import { InputError, unknownName } from "../numerics/support/errors.ts";
import { checkOptions, convertParameter, quote, type Rule, rules } from "../numerics/support/options.ts";
import { callerDirectory } from "../numerics/support/paths.ts";
import { HOOK_NAMES } from "./dispatcher.ts";
import type { Plugin, ScenarioDefinition } from "./plugin.ts";
import { ROLES } from "./roles.ts";
import { scheduleRules } from "./schedule.ts";

/** What `initial` must return for these plugins: all that each of them needs. */
export type StateOf<Plugins extends readonly Plugin[]> = {
  [K in keyof Plugins]: (state: Plugins[K] extends Plugin<infer State> ? State : never) => void;
}[number] extends (state: infer State) => void ? State
  : never;

/** The named settings of a scenario, which `--set NAME=VALUE` changes. */
export type ScenarioParameters = Readonly<Record<string, number | string | boolean>>;

/** What a scenario module exports by default. */
export interface Scenario {
  /** The parameters and their defaults. */
  readonly parameters: ScenarioParameters;
  /** The folder of the module that defined it, where relative paths start. */
  readonly directory: string;
  /** The checked definition, with some parameters changed. Strings are converted to the defaults' types. */
  define(changes?: ScenarioParameters): ScenarioDefinition & { parameters: ScenarioParameters };
}

/** The rules for what a command line may also override. */
export const SETTING_RULES: Readonly<Record<string, Rule>> = {
  nodes: rules.count,
  adapt: { expected: "a whole number from 0 to 20", accepts: (n) => [...Array(21).keys()].includes(n as number) },
  maxNodes: rules.count,
  degree: rules.oneOf(1, 2, 3),
  endTime: rules.positive,
  cfl: rules.positive,
};

export const DEFINITION_RULES: Readonly<Record<string, Rule>> = {
  ...SETTING_RULES,
  name: rules.text,
  description: rules.text,
  mesh: {
    expected: "a mesh, such as rectangle({ x: [0, 1], y: [0, 1] }) or gmshFile(path)",
    accepts: (value) => typeof (value as MeshSource)?.build === "function",
  },
  geometry: rules.oneOf("planar", "axisymmetric"),
  initial: rules.function,
  equilibrium: rules.function,
  exact: rules.function,
  plugins: { expected: "a list of plugins", accepts: Array.isArray },
};

/** Refuses anything that is not a plugin. `source` says where it came from. */
export function checkPlugin(value: unknown, source: string): asserts value is Plugin {
  if (typeof value === "function") throw new InputError(`${source} is a function. Call it: ${value.name}().`);
  const { name, role, schedule } = (value ?? {}) as Plugin;
  if (typeof name !== "string" || typeof role !== "string") {
    throw new InputError(`${source} is ${quote(value)}, but a plugin is an object with a name and a role.`);
  }
  if (!ROLES.includes(role)) throw unknownName(`role of plugin "${name}":`, role, ROLES);
  const stray = HOOK_NAMES.find((hook) => typeof (value as Record<string, unknown>)[hook] === "function");
  if (stray) {
    throw new InputError(
      `Plugin "${name}" has ${stray} beside its name, where it would never fire. Write setup: (sim) => ({ ${stray} }).`,
    );
  }
  if (schedule !== undefined) checkOptions(`"${name}" schedule`, schedule, scheduleRules);
}

/** Declares a scenario. */
export function defineScenario<const Plugins extends readonly Plugin[]>(
  definition: ScenarioDefinition<Plugins, NoInfer<StateOf<Plugins>>>,
): Scenario;
/** Declares a scenario with parameters: their defaults, and the definition as a function of them. */
export function defineScenario<Given extends Record<string, unknown>, const Plugins extends readonly Plugin[]>(
  parameters: Given,
  definition: (parameters: Given) => ScenarioDefinition<Plugins, NoInfer<StateOf<Plugins>>>,
): Scenario;
export function defineScenario(first: object, build?: (parameters: never) => object): Scenario {
  const defaults = (build ? first : {}) as ScenarioParameters;
  for (const [name, value] of Object.entries(defaults)) {
    if (["number", "string", "boolean"].includes(typeof value)) continue;
    throw new InputError(`The parameter "${name}" must default to a number, a string, true or false.`);
  }
  return {
    parameters: defaults,
    directory: callerDirectory(import.meta.url),
    define(changes = {}) {
      const parameters = { ...defaults };
      for (const [name, value] of Object.entries(changes)) {
        if (!Object.hasOwn(defaults, name)) throw unknownName("parameter", name, Object.keys(defaults));
        parameters[name] = convertParameter(name, value, defaults[name]);
      }
      const definition = (build ? build(parameters as never) : first) as ScenarioDefinition;
      checkOptions("scenario", definition, DEFINITION_RULES, ["name", "mesh", "endTime", "initial", "plugins"]);
      definition.plugins.forEach((plugin, i) => checkPlugin(plugin, `Item ${i + 1} of the scenario's plugins`));
      return { ...definition, parameters };
    },
  };
}
