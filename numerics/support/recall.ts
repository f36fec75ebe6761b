/** Far more than a run uses on one mesh. */
const MOST_ENTRIES = 1000;

/** Values that are costly to make. When there are many, the one that has gone unused longest is forgotten. */
export class Cache<Value> {
  readonly #entries = new Map<string, Value>();

  /** The value under a key, which is made if there is none. */
  get(key: string, make: () => Value): Value {
    const entries = this.#entries, value = entries.has(key) ? entries.get(key)! : make();
    entries.delete(key);
    if (entries.size === MOST_ENTRIES) entries.delete(entries.keys().next().value!);
    entries.set(key, value);
    return value;
  }
}

const results = new WeakMap<object, Cache<unknown>>();

/** Spells out what JSON would lose or be slow with. */
function spelledOut(_: string, value: unknown): unknown {
  if (typeof value === "number") return Object.is(value, -0) ? "-0" : Number.isFinite(value) ? value : String(value);
  if (value instanceof Map) return [...value];
  return value instanceof Float64Array ? value.join() : value;
}

/**
 * Calls a pure function, unless this thread has called it with equal arguments. They must be small and plain data, and
 * nothing may change the result. It spares a run whose mesh changes the work that does not depend on the mesh.
 */
export function recall<Args extends unknown[], Result>(pure: (...args: Args) => Result, ...args: Args): Result {
  if (!results.has(pure)) results.set(pure, new Cache());
  return results.get(pure)!.get(JSON.stringify(args, spelledOut), () => pure(...args)) as Result;
}
