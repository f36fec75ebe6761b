import { InputError, messageAndOrigin, unknownName } from "../numerics/support/errors.ts";
import type { Scenario } from "../core/scenario.ts";
import { fileURLToPath, pathToFileURL, resolve } from "../numerics/support/paths.ts";
import { exists } from "../plugins/output/files.ts";
import type { ScenarioChoice } from "./options.ts";

// Built-in scenarios import "alfven" as a user's do, so they are loaded by path and never imported from here.
const BUILT_IN_FOLDER = new URL("../scenarios/", import.meta.url);

const PACKAGE_ADVICE =
  "If that is an npm package, run npm install for it in the module's folder. From a checkout, a module " +
  'with no installed packages may write "npm:NAME" instead.';

/** ".ts" in a checkout and ".js" in the npm package. */
export const OWN_EXTENSION: string = import.meta.url.slice(import.meta.url.lastIndexOf("."));

/** The names of the built-in scenarios. */
export function builtInScenarios(): string[] {
  return [...Deno.readDirSync(BUILT_IN_FOLDER)].map(({ name }) => name)
    .filter((name) => name.endsWith(OWN_EXTENSION) && !name.includes(".d."))
    .map((name) => name.slice(0, -OWN_EXTENSION.length).replaceAll("_", "-")).sort();
}

/** Whether a word on the command line means a module rather than a built-in. */
export function isModulePath(word: string): boolean {
  return /[/\\]|\.m?[jt]s$/.test(word);
}

/** A path or file URL as an absolute path. */
export function absolutePath(path: string | URL): string {
  return path instanceof URL || path.startsWith("file:") ? fileURLToPath(path) : resolve(path);
}

/** The default export of a user's module. Whatever goes wrong while it loads is bad input. */
export async function importDefault(path: string, kind: string): Promise<unknown> {
  if (!exists(path)) throw new InputError(`The ${kind} ${path} does not exist. Check the path.`);
  try {
    return (await import(pathToFileURL(path).href)).default;
  } catch (error) {
    const problem = messageAndOrigin(error), lacksPackage = /not a dependency|Could not find .*package/.test(problem);
    throw new InputError(
      `The ${kind} ${path} cannot be loaded: ${
        lacksPackage ? `${problem.split("\n")[0]}\n${PACKAGE_ADVICE}` : problem
      }`,
    );
  }
}

/** A built-in's name as it is, a module as its absolute path, and a scenario object as it is. */
export function scenarioReference(choice: ScenarioChoice): string | Scenario {
  if (choice instanceof URL) return absolutePath(choice);
  return typeof choice === "string" && isModulePath(choice) ? absolutePath(choice) : choice;
}

/** Loads a built-in scenario or a user's module. */
export async function loadScenario(choice: ScenarioChoice): Promise<Scenario> {
  let scenario: unknown = scenarioReference(choice), source = "The scenario";
  if (typeof scenario === "string") {
    if (!isModulePath(scenario) && !builtInScenarios().includes(scenario)) {
      throw unknownName("scenario", scenario, builtInScenarios());
    }
    const builtIn = (name: string): URL => new URL(name.replaceAll("-", "_") + OWN_EXTENSION, BUILT_IN_FOLDER);
    source = `The default export of ${scenario}`;
    scenario = await importDefault(isModulePath(scenario) ? scenario : absolutePath(builtIn(scenario)), "scenario");
  }
  if (typeof (scenario as Scenario)?.define === "function") return scenario as Scenario;
  throw new InputError(`${source} is not a scenario. Write: export default defineScenario({ ... }).`);
}
