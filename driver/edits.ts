// Tells a user who resumes a run what has been edited since, and what comes of it.
import { initialValuesAt } from "../core/initial_state.ts";
import type { Simulation } from "../core/plugin.ts";
import type { Configuration } from "../core/summary.ts";
import { crc32 } from "./checkpoint/checksum.ts";
import type { SavedRun, ScenarioMarks } from "./checkpoint/saved_run.ts";
import { asStored } from "./configuration.ts";
import { isModulePath } from "./modules.ts";
import type { Plan } from "./plan.ts";

/** Sums over other numbers of ranks differ by less than this share of their terms. */
const ROUND_OFF = 1e-10;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

const isOwnModule = ({ job: { scenario } }: Plan): boolean => typeof scenario === "string" && isModulePath(scenario);

/** For each primitive component, an unevenly weighted sum of `initial` over the nodes, and that of its size. */
function initialSums(sim: Simulation): ScenarioMarks["initial"] {
  const { layout: { width, componentNames }, space: { owned, dimension, coordinates, globalIds } } = sim;
  const w = new Float64Array(width), place = new Float64Array(dimension), sums = new Float64Array(2 * width);
  try {
    for (let node = 0; node < owned; node++) {
      for (let axis = 0; axis < dimension; axis++) place[axis] = coordinates[node * dimension + axis];
      initialValuesAt(sim, place, w);
      const weight = 1 + globalIds[node] * GOLDEN_RATIO % 1;
      for (let c = 0; c < width; c++) sums[c] += weight * w[c], sums[width + c] += Math.abs(w[c]);
    }
  } catch {
    sums.fill(NaN); // A run that has begun does not need it everywhere.
  }
  sim.comm.reduce(sums, "sum");
  return !sums.every(Number.isFinite)
    ? {}
    : Object.fromEntries(componentNames.map((name, c) => [name, [sums[c], sums[width + c]]]));
}

function differing(one: ScenarioMarks["initial"], other: ScenarioMarks["initial"]): string[] {
  return Object.keys(one).filter((name) =>
    name in other && Math.abs(one[name][0] - other[name][0]) > ROUND_OFF * one[name][1]
  );
}

/** By role, a checksum of the text of the functions among the plugins' options. A release may rewrite the built-in ones. */
function functionSums(plan: Plan): Record<string, number> {
  const sums: Record<string, number> = {};
  for (const { role, options = {} } of isOwnModule(plan) ? plan.scenario.plugins : []) {
    for (const value of Object.values(options).filter((value) => typeof value === "function")) {
      if (role !== "output") sums[role] = crc32(String(value).replace(/\s/g, ""), sums[role]);
    }
  }
  return sums;
}

const initialSumsOf = new WeakMap<Simulation, ScenarioMarks["initial"]>();

/** What a checkpoint keeps in order to notice edits. Every rank must call it. */
export function scenarioMarks(plan: Plan, sim: Simulation): ScenarioMarks {
  if (!initialSumsOf.has(sim)) initialSumsOf.set(sim, initialSums(sim));
  return { ...plan.declared, initial: initialSumsOf.get(sim)!, functions: functionSums(plan) };
}

/** A checkpoint without marks still shows the settings that no flag overrode. */
function marksOf({ marks, job, configuration }: SavedRun): Partial<ScenarioMarks> {
  const settings = (["endTime", "nodes", "degree"] as const).filter((name) => job?.options[name] === undefined);
  return marks ?? Object.fromEntries(settings.map((name) => [name, configuration[name]]));
}

/** The settings that decide a run's course, each as text. */
function methodOf({ cfl, parameters, plugins }: Configuration): Record<string, string> {
  const roles = Object.entries(Object.groupBy(plugins, ({ role }) => role)).filter(([role]) => role !== "output");
  const settings = [["Courant number", cfl], ["parameters", parameters], ...roles];
  return Object.fromEntries(settings.map(([name, value]) => [name, JSON.stringify(value)]));
}

function warnOfSettings({ declared }: Plan, sim: Simulation, saved: SavedRun, now: Configuration): void {
  const before = marksOf(saved);
  for (const name of ["endTime", "nodes", "degree"] as const) {
    const isIgnored = now[name] === saved.configuration[name] && (now[name] ?? declared[name]) !== declared[name];
    if (!isIgnored || (before[name] ?? declared[name]) === declared[name]) continue;
    sim.warn(
      `The scenario's ${name} is now ${declared[name]}, but a resumed run keeps its own, ${now[name]}. ` +
        (name === "endTime" ? `To change it, give --end-time ${declared[name]}.` : "To change it, start a new run."),
    );
  }
}

/** Warns of each difference between a scenario and the run in its checkpoint. Every rank must call it. */
export function warnOfEdits(plan: Plan, sim: Simulation, saved: SavedRun, now: Configuration): void {
  const marks = scenarioMarks(plan, sim), { initial = {}, functions = {} } = marksOf(saved);
  if (isOwnModule(plan)) warnOfSettings(plan, sim, saved, now);
  if (JSON.stringify(asStored(sim.scenario.mesh.description)) !== JSON.stringify(now.mesh)) {
    sim.warn("The scenario's mesh has changed since the checkpoint. The run goes on with the mesh that it had.");
  }

  const edited = differing(initial, marks.initial);
  // Random data differ from themselves too.
  const random = edited.length > 0 ? differing(marks.initial, initialSums(sim)) : [];
  const names = edited.filter((name) => !random.includes(name));
  if (names.length > 0) {
    sim.warn(
      `The scenario's initial ${
        names.join(", ")
      } has changed since the checkpoint at t = ${sim.time}. The solution goes ` +
        "on as it was, but boundary conditions that hold initial values now hold the new ones.",
    );
  }

  const before = methodOf(saved.configuration), after = methodOf(now);
  const changed = Object.keys({ ...before, ...after }).filter((name) =>
    before[name] !== after[name] ||
    name in functions && name in marks.functions && functions[name] !== marks.functions[name]
  );
  if (changed.length > 0) sim.warn(`Changed since the checkpoint at t = ${sim.time}: the ${changed.join(", the ")}.`);
}
