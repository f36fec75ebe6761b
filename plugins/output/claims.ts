import { InputError, type Simulation } from "../../toolkit.ts";

const claimed = new WeakMap<Simulation, Set<string>>();

/** Refuses a second writer of one file. Letter case tells no files apart, as on some systems it does not. */
export function claimFile(sim: Simulation, file: string, cure: string): void {
  const taken = claimed.get(sim) ?? new Set();
  if (taken.has(file.toLowerCase())) throw new InputError(`two writers would both write ${file}. ${cure}`);
  claimed.set(sim, taken.add(file.toLowerCase()));
}
