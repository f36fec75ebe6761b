import { InputError, messageAndOrigin, unknownName } from "../numerics/support/errors.ts";
import type { Plugin } from "../core/plugin.ts";
import { checkPlugin } from "../core/scenario.ts";
import { CATALOGUE } from "../plugins/catalogue.ts";
import { absolutePath, importDefault, isModulePath } from "./modules.ts";
import type { PluginChoice } from "./options.ts";

type Role = keyof typeof CATALOGUE;

/** Where the options start in "name:a=1:b=2". A colon that no "name=" follows belongs to a path. */
const OPTION_START = /[:,](?=[\w-]+=)/;

function parseValue(text: string): unknown {
  if (text === "true" || text === "false") return text === "true";
  if (/^\[.*\]$/.test(text)) return text.slice(1, -1).split(",").map(parseValue);
  return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** Splits "first-order:scale=0.25" into a name and options. */
export function parseChoice(text: string): { name: string; options: Record<string, unknown> } {
  const [name, ...settings] = text.trim().split(OPTION_START);
  if (name.includes(":") && !isModulePath(name)) {
    throw new InputError(`"${text}" has an option without a value. Write it as in first-order:scale=0.25.`);
  }
  const entries = settings.map((setting) => {
    const equals = setting.indexOf("=");
    return [
      setting.slice(0, equals).replace(/-(\w)/g, (_, c) => c.toUpperCase()),
      parseValue(setting.slice(equals + 1)),
    ];
  });
  return { name, options: Object.fromEntries(entries) };
}

/** Splits "a:x=1,y=2,b" into choices: a comma starts a new one, unless it is in brackets or an option follows. */
export function splitChoices(list: string): string[] {
  return list.split(/,(?![\w-]+=)(?![^[]*\])/).map((choice) => choice.trim());
}

/** The same choice with its path made absolute, so that it means the same in a checkpoint. */
export function absoluteChoice<Choice extends PluginChoice | undefined>(choice: Choice): Choice {
  if (typeof choice !== "string") return choice;
  const { name } = parseChoice(choice);
  return (isModulePath(name) ? absolutePath(name) + choice.trim().slice(name.length) : choice) as Choice;
}

async function userPlugin(path: string, options: Record<string, unknown>): Promise<unknown> {
  const exported = await importDefault(path, "plugin module");
  if (typeof exported !== "function") {
    if (Object.keys(options).length === 0) return exported;
    throw new InputError(`${path} takes no options. Make its default export a function of them.`);
  }
  try {
    return exported(options);
  } catch (error) {
    throw new InputError(`The plugin module ${path} refused to start: ${messageAndOrigin(error)}`);
  }
}

/** Makes the chosen plugin. `defaults` holds options by built-in's name, which the choice's own options override. */
export async function createPlugin(
  role: Role,
  choice: PluginChoice,
  defaults: Readonly<Record<string, object>> = {},
): Promise<Plugin> {
  let plugin: unknown = choice, source = `The ${role}`;
  if (typeof choice === "string") {
    const { name, options } = parseChoice(choice);
    if (isModulePath(name)) {
      source = `The default export of ${name}`;
      plugin = await userPlugin(absolutePath(name), options);
    } else if (!Object.hasOwn(CATALOGUE[role], name)) {
      throw unknownName(`${role} plugin`, name, Object.keys(CATALOGUE[role]));
    } else if (name === "none" && Object.keys(options).length > 0) {
      throw unknownName("none option", Object.keys(options)[0], []);
    } else plugin = CATALOGUE[role][name].create({ ...defaults[name], ...options } as never);
  }
  checkPlugin(plugin, source);
  if (plugin.role === role) return plugin;
  throw new InputError(`${source} has the role "${plugin.role}", but it was given as the ${role}.`);
}
