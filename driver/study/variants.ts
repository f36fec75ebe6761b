import type { ScenarioParameters } from "../../core/scenario.ts";
import { InputError } from "../../numerics/support/errors.ts";
import { checkOptions, type Rule } from "../../numerics/support/options.ts";
import { SWAPPABLE_ROLES } from "../../plugins/catalogue.ts";
import { createJob } from "../job.ts";
import type { MethodOptions, PluginChoice, RunOptions, ScenarioChoice } from "../options.ts";
import { makePlan, type Plan } from "../plan.ts";

/** The options that may hold a list. In the combinations, the last changes fastest. */
export const VARIED_OPTIONS = [...SWAPPABLE_ROLES, "cfl", "degree", "nodes", "adapt"] as const;
export type VariedOption = typeof VARIED_OPTIONS[number];

type Value = PluginChoice | number;
type Lists = { readonly [Name in VariedOption]?: Value | readonly Value[] };

/** Values of a scenario's parameters, or lists of them. */
export type Sweep = Readonly<Record<string, ScenarioParameters[string] | readonly ScenarioParameters[string][]>>;

/** One combination of a study's lists, loaded and checked. */
export interface Variant {
  readonly label: string;
  readonly plan: Plan;
  /** The parameters that differ between variants. */
  readonly swept: ScenarioParameters;
  /** Its label, less the first of those. */
  readonly curve: string;
}

/** Refuses unknown and ill-typed options, where those in `varied` may also be lists. */
export function checkStudyOptions(
  owner: string,
  options: object,
  allowed: Readonly<Record<string, Rule>>,
  varied: readonly VariedOption[],
): void {
  const listRules = varied.map((name): [string, Rule] => [name, {
    expected: `${allowed[name].expected}, or a list of such`,
    accepts: (value) => [value].flat().length > 0 && [value].flat().every((item) => allowed[name].accepts(item)),
  }]);
  checkOptions(owner, options, { ...allowed, ...Object.fromEntries(listRules) });
}

function wordsFor(name: VariedOption, value: Value, namesRole: boolean): string {
  if (name === "degree") return `P${value}`;
  if (name === "nodes") return `${value} nodes`;
  if (name === "adapt") return `adapt ${value}`;
  if (name === "cfl") return `CFL ${value}`;
  const text = typeof value === "object" ? value.name : String(value);
  return text === "none" && namesRole ? `no ${name}` : text;
}

/** Labels say only what differs. Plugin objects can share a name, so those are numbered. */
function labelsOf(combinations: readonly Lists[], differing: readonly VariedOption[]): string[] {
  const namesRole = SWAPPABLE_ROLES.filter((role) => differing.includes(role)).length > 1;
  const labels = combinations.map((combination) =>
    differing.map((name) => wordsFor(name, combination[name] as Value, namesRole)).join(", ")
  );
  return labels.map((label, k) => {
    const twins = labels.flatMap((other, at) => other === label ? [at] : []);
    return twins.length > 1 ? `${label} (${twins.indexOf(k) + 1})` : label;
  });
}

function combinationsOf(lists: Readonly<Record<string, readonly unknown[]>>): Record<string, unknown>[] {
  return Object.entries(lists).reduce<Record<string, unknown>[]>(
    (all, [name, values]) => all.flatMap((earlier) => values.map((value) => ({ ...earlier, [name]: value }))),
    [{}],
  );
}

/** Every combination of the lists. A mistake in any of them throws here, before one has run. */
export async function planVariants(
  scenario: ScenarioChoice,
  options: Omit<MethodOptions, VariedOption | "set"> & Lists & { set?: Sweep },
): Promise<Variant[]> {
  const listOf = (given: unknown): unknown[] => [...new Set([given].flat())];
  const methods = Object.fromEntries(VARIED_OPTIONS.map((name) => [name, listOf(options[name])]));
  const parameters = Object.fromEntries(
    Object.entries(options.set ?? {}).map(([name, given]) => [name, listOf(given)]),
  );
  const empty = Object.keys(parameters).find((name) => parameters[name].length === 0);
  if (empty) throw new InputError(`The list for the parameter "${empty}" is empty. Give it a value.`);
  const differing = VARIED_OPTIONS.filter((name) => methods[name].length > 1),
    sweeps = Object.keys(parameters).filter((name) => parameters[name].length > 1);
  const combinations = combinationsOf(methods) as Lists[],
    labels = labelsOf(combinations, differing),
    variants: Variant[] = [];
  for (const [k, combination] of combinations.entries()) {
    for (const set of combinationsOf(parameters)) {
      const plan = await makePlan(
        createJob(scenario, { ...options, ...combination, set: options.set && set } as RunOptions),
      );
      if (plan.scenario.mesh.fixed && differing.includes("nodes")) {
        throw new InputError("The mesh comes from a file, so a list of --nodes would run the same mesh each time.");
      }
      const swept = Object.fromEntries(sweeps.map((name) => [name, plan.scenario.parameters[name]]));
      const words = sweeps.map((name) => `${name} = ${swept[name]}`),
        joined = (parts: string[]): string => [labels[k], ...parts].filter(Boolean).join(", ");
      const label = joined(words) || plan.scenario.name;
      // 0.1 and 1e-1 are one value.
      if (!variants.some((other) => other.label === label)) {
        variants.push({ label, plan, swept, curve: joined(words.slice(1)) });
      }
    }
  }
  return variants;
}
