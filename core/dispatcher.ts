import {
  explained,
  InputError,
  isExplained,
  messageAndOrigin,
  RunError,
  unknownName,
} from "../numerics/support/errors.ts";
import type { Accounts } from "../numerics/support/accounts.ts";
import type { Hooks } from "./hooks.ts";
import type { Plugin } from "./plugin.ts";
import { ROLES } from "./roles.ts";

type HookName = keyof Hooks;
type Hook<Name extends HookName> = NonNullable<Hooks[Name]>;

/** Every hook that a plugin may have. */
export const HOOK_NAMES: readonly HookName[] = Object.keys(
  {
    afterInitial: 0,
    start: 0,
    remesh: 0,
    indicate: 0,
    beforeStep: 0,
    limitStep: 0,
    decayRate: 0,
    addFlux: 0,
    addLoad: 0,
    beforeLoad: 0,
    afterLoad: 0,
    correctStep: 0,
    afterStage: 0,
    afterStep: 0,
    afterCheck: 0,
    advance: 0,
    output: 0,
    save: 0,
    restore: 0,
    finish: 0,
  } satisfies Record<HookName, 0>,
) as HookName[];

/** One plugin's hook, timed and with its errors labelled. */
export interface Listener<Name extends HookName> {
  readonly plugin: Plugin;
  /** Tells the plugin from others of its name, in a checkpoint. */
  readonly key: string;
  readonly call: Hook<Name>;
}

/** Plugins in the order in which their hooks fire: by role, then by name. Only namesakes keep the user's order. */
export function inFiringOrder(plugins: readonly Plugin[]): Plugin[] {
  const byName = (a: Plugin, b: Plugin): number => a.name < b.name ? -1 : a.name > b.name ? 1 : 0;
  return plugins.toSorted((a, b) => ROLES.indexOf(a.role) - ROLES.indexOf(b.role) || byName(a, b));
}

/** Names the plugin and the hook in an error, unless an inner hook or another rank already has. */
export function pluginError(error: unknown, plugin: Plugin, hook: string): Error {
  if (isExplained(error)) return error;
  const message = `Plugin "${plugin.name}", in ${hook}: ${messageAndOrigin(error)}`;
  return explained(error instanceof InputError ? new InputError(message) : new RunError(message, { cause: error }));
}

/** An instance of a class has its hooks on the prototype, and other members that are its own business. */
function hookEntries(hooks: Hooks): [string, unknown][] {
  const isPlain = [Object.prototype, null].includes(Object.getPrototypeOf(hooks));
  return isPlain ? Object.entries(hooks) : HOOK_NAMES.map((name) => [name, hooks[name]]);
}

/** Holds the hooks of a run's plugins. */
export class Dispatcher {
  readonly #listeners = new Map<HookName, Listener<HookName>[]>(HOOK_NAMES.map((name) => [name, []]));

  constructor(readonly accounts: Accounts) {}

  /** Registers what a plugin's `setup` returned. Plugins must come in firing order. */
  add(plugin: Plugin, key: string, hooks: Hooks): void {
    if (hooks instanceof Promise) throw new InputError("it must not be async.");
    for (const [name, hook] of hookEntries(hooks) as [HookName, (...args: unknown[]) => unknown][]) {
      if (!HOOK_NAMES.includes(name)) throw unknownName("hook", name, HOOK_NAMES);
      if (hook === undefined) continue;
      const mayWait = name === "output" || name === "finish";
      if (typeof hook !== "function") throw new InputError(`the hook ${name} must be a function.`);
      if (!mayWait && hook.constructor.name === "AsyncFunction") {
        throw new InputError(`the hook ${name} must not be async.`);
      }
      const call = (a?: unknown, b?: unknown): unknown => {
        const interrupted = this.accounts.enter(plugin.role);
        let waiting = false;
        const fail = (error: unknown): never => {
          throw pluginError(error, plugin, name);
        };
        try {
          const result = hook.call(hooks, a, b);
          if (!(result instanceof Promise)) return result;
          if (!mayWait) throw new InputError("this hook must not be async.");
          waiting = true;
          return result.catch(fail).finally(() => this.accounts.enter(interrupted));
        } catch (error) {
          return fail(error);
        } finally {
          if (!waiting) this.accounts.enter(interrupted);
        }
      };
      this.#listeners.get(name)!.push({ plugin, key, call });
    }
  }

  /** The hooks of one name, in firing order. */
  on<Name extends HookName>(name: Name): readonly Listener<Name>[] {
    return this.#listeners.get(name) as Listener<Name>[];
  }
}
