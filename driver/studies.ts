// Every run loads the public API, so the studies are loaded only when they are called.
import type { CompareOptions, Comparison } from "./compare.ts";
import type { Convergence, ConvergeOptions } from "./converge.ts";
import type { ScenarioChoice } from "./options.ts";

/** Runs every combination of the lists. Bad input throws an `InputError`; a variant that fails is only a result. */
export async function compare(scenario: ScenarioChoice, options: CompareOptions = {}): Promise<Comparison> {
  const { runComparison } = await import("./compare.ts");
  return await runComparison(scenario, options, {}, true);
}

/** Measures errors and their rates on finer and finer meshes. Bad input throws; a run that fails is only a row. */
export async function converge(scenario: ScenarioChoice, options: ConvergeOptions = {}): Promise<Convergence> {
  const { runConvergence } = await import("./converge.ts");
  return await runConvergence(scenario, options, {}, true);
}
