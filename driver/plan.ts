import { pluginError } from "../core/dispatcher.ts";
import { Layout } from "../core/layout.ts";
import type { Plugin } from "../core/plugin.ts";
import type { Role } from "../core/roles.ts";
import type { Scenario, ScenarioParameters } from "../core/scenario.ts";
import type { CompleteScenario } from "../core/simulation.ts";
import { defaultCfl, stabilityAmong } from "../core/step_size.ts";
import type { System } from "../core/system.ts";
import { gmshFile } from "../numerics/mesh/gmsh/gmsh_file.ts";
import type { Dimension, MeshSource } from "../numerics/mesh/mesh.ts";
import { InputError, messageAndOrigin } from "../numerics/support/errors.ts";
import { axis } from "../plugins/boundary/axis.ts";
import { CATALOGUE, defaultName, PRESETS, SWAPPABLE_ROLES } from "../plugins/catalogue.ts";
import { probeWriter } from "../plugins/output/probe_writer.ts";
import { readCheckpoint, storedMesh } from "./checkpoint/checkpoints.ts";
import type { Job } from "./job.ts";
import { measureMesh, type MeshSize } from "./mesh_size.ts";
import { loadScenario } from "./modules.ts";
import type { ScenarioChoice } from "./options.ts";
import { createPlugin } from "./plugin_choice.ts";
import { checkAdaptable } from "./remesh.ts";
import { estimateSize, type SizeEstimate } from "./size_estimate.ts";
import { type PointTable, readPointTable } from "./tables/point_table.ts";
import { chooseWriters, gathersSolution } from "./writers.ts";

/** A job with its modules loaded and every choice made. Nothing large has been built. */
export interface Plan {
  readonly job: Job;
  readonly scenario: CompleteScenario & { parameters: ScenarioParameters };
  /** What the scenario itself says, before the options. */
  readonly declared: Readonly<Record<"endTime" | "nodes" | "degree", number>>;
  /** The time of step 0. */
  readonly startTime: number;
  readonly scenarioDirectory: string;
  /** The mesh to start on: the checkpoint's if it has one, and else the scenario's. */
  readonly firstMesh: MeshSource;
  readonly meshSize: MeshSize;
  readonly reference?: PointTable;
  readonly size: SizeEstimate;
  /** What the user should know about these choices. */
  readonly notices: readonly string[];
}

const DEFAULT_NODES = 100;
/** The roles that hold one plugin at most. */
const EXCLUSIVE_ROLES: readonly Role[] = ["equations", "cleaning", "limiter", "viscosity", "integrator"];

/** The share of the finest uniform mesh that an adaptive one is expected to have. */
const USUAL_SHARE = 0.25;

/** How many nodes a run is likely to have in a step. */
export function usualNodes({ size: { nodes }, scenario: { adapt = 0, maxNodes = Infinity }, meshSize }: Plan): number {
  return Math.max(nodes, Math.min(maxNodes, USUAL_SHARE * nodes * 2 ** (adapt * meshSize.dimension)));
}

/** A scenario's checked definition, and the folder of its module. */
export async function defineScenarioOf(
  choice: ScenarioChoice,
  changes?: ScenarioParameters,
): Promise<ReturnType<Scenario["define"]> & { directory: string }> {
  const scenario = await loadScenario(choice);
  try {
    return { ...scenario.define(changes), directory: scenario.directory };
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`The scenario's definition threw: ${messageAndOrigin(error)}`);
  }
}

/** Refuses two plugins in one exclusive role, and a run without equations. */
function checkRoles(plugins: readonly Plugin[]): void {
  for (const role of EXCLUSIVE_ROLES) {
    const names = plugins.filter((plugin) => plugin.role === role).map(({ name }) => `"${name}"`);
    if (names.length < 2) continue;
    throw new InputError(`The plugins ${names.join(" and ")} have the same role, ${role}, which takes one. Keep one.`);
  }
  if (!plugins.some(({ role, system }) => role === "equations" && system)) {
    throw new InputError("The scenario has no equations. Add a plugin such as idealMhd({ gamma: 5 / 3 }).");
  }
  const integrator = plugins.find(({ role }) => role === "integrator");
  if (integrator && !integrator.stability) {
    throw new InputError(`The integrator "${integrator.name}" must state its stability: { waves, decay }.`);
  }
}

function systemOf(plugins: readonly Plugin[], dimension: Dimension): System {
  const equations = plugins.find(({ role }) => role === "equations")!;
  try {
    return equations.system!(dimension);
  } catch (error) {
    throw new InputError(pluginError(error, equations, "system").message);
  }
}

function checkRevolvable(plugins: readonly Plugin[], system: System, dimension: Dimension): void {
  if (dimension !== 2) {
    throw new InputError(
      `geometry "axisymmetric" needs a 2D mesh, with x as the radius, and this one is ${dimension}D.`,
    );
  }
  if (system.hoop) return;
  throw new InputError(
    `The equations "${
      plugins.find(({ role }) => role === "equations")!.name
    }" have no terms for geometry "axisymmetric". ` +
      "Give their system the function hoop, which may do nothing if all its variables are scalars.",
  );
}

/** A flag beats the preset, which beats the scenario, which beats the default. */
function chooseMethod(
  declared: readonly Plugin[],
  { options, formerIntegrator }: Job,
  system: System,
  dimension: Dimension,
): Promise<Plugin[]> {
  const preset = options.preset && PRESETS[options.preset];
  return Promise.all(
    SWAPPABLE_ROLES.filter((role) => role !== "indicator").map((role) => {
      const name = defaultName(role), { appliesTo, otherwise = "none" } = CATALOGUE[role][name];
      const usual = appliesTo?.(system, dimension) ?? true ? name : otherwise;
      const chosen = preset ? preset.choices[role] : declared.find((plugin) => plugin.role === role);
      const former = role === "integrator" ? formerIntegrator : undefined;
      return createPlugin(role, options[role] ?? chosen ?? former ?? usual, preset?.options);
    }),
  );
}

/** The indicators of a run that may refine `adapt` times, if anyone has said how often. */
async function chooseIndicators(
  declared: readonly Plugin[],
  { indicator, maxNodes }: Job["options"],
  adapt: number | undefined,
  notices: string[],
): Promise<Plugin[]> {
  const own = declared.filter(({ role }) => role === "indicator");
  if (adapt === undefined && (indicator ?? maxNodes) !== undefined) {
    const flag = indicator ? "--indicator" : "--max-nodes";
    throw new InputError(`${flag} is for a mesh that adapts. Say how many times it may refine, as in --adapt 3.`);
  }
  if (adapt === undefined && own.length > 0) {
    notices.push(`The indicator "${own[0].name}" has no effect without --adapt.`);
  }
  const chosen = own.length > 0 && !indicator
    ? own
    : [await createPlugin("indicator", indicator ?? defaultName("indicator"))];
  return adapt ? chosen : [];
}

async function probePlugins(
  { options: { probes, out } }: Job,
  dimension: number,
  notices: string[],
): Promise<Plugin[]> {
  if (probes === undefined) return [];
  if (out === undefined) throw new InputError('Probes need a folder: give "out" too.');
  const table = await readPointTable(probes);
  const absent = ["x", "y", "z"].slice(0, dimension).filter((axis) => !table.column(axis));
  if (absent.length > 0) notices.push(`${probes} has no column ${absent.join(" or ")}: the domain's middle is used.`);
  return [probeWriter(table)];
}

function startTimeOf({ options: { from, out }, resumes }: Job, endTime: number): number {
  if (from === undefined) return 0;
  if (resumes) return readCheckpoint(out!, true).run.configuration.from!.time;
  const { time } = readCheckpoint(from, true);
  if (time < endTime) return time;
  throw new InputError(
    `The run in ${from} has reached t = ${time}, and this one ends at ${endTime}. Give a later --end-time.`,
  );
}

/**
 * Loads a job's scenario and plugins, and checks all that can be checked without building anything. Only rank 0
 * reads a mesh file: the others give the `meshSize` that it has found.
 */
export async function makePlan(job: Job, meshSize?: MeshSize): Promise<Plan> {
  const { options } = job, notices: string[] = [];
  const { directory, ...definition } = await defineScenarioOf(job.scenario, options.set);
  const declared = definition.plugins;
  checkRoles(declared);
  const own = { endTime: definition.endTime, nodes: definition.nodes ?? DEFAULT_NODES, degree: definition.degree ?? 1 };
  const { endTime = own.endTime, nodes = own.nodes, degree = own.degree } = options,
    request = { nodes, degree, directory };
  const startTime = startTimeOf(job, endTime);
  const source = options.mesh ? gmshFile(options.mesh) : definition.mesh;
  const first = job.resumes ? storedMesh(options.out!, source) : source;
  const [firstMesh, measured] = meshSize ? [first, meshSize] : await measureMesh(first, request, job.mpi === true);
  const { dimension, cells, regular, sliced } = measured;
  if (firstMesh.fixed && options.nodes) notices.push("--nodes has no effect: the mesh comes from a file.");

  const system = systemOf(declared, dimension);
  const isAxisymmetric = definition.geometry === "axisymmetric";
  if (isAxisymmetric) checkRevolvable(declared, system, dimension);
  const method = await chooseMethod(declared, job, system, dimension);
  const { adapt = definition.adapt, maxNodes = definition.maxNodes } = options;
  const plugins = [
    ...declared.filter(({ role }) => !Object.hasOwn(CATALOGUE, role)),
    ...isAxisymmetric ? [axis()] : [],
    ...method,
    ...await chooseIndicators(declared, options, adapt, notices),
    ...await chooseWriters(job, declared.filter(({ role }) => role === "output"), endTime - startTime, notices),
    ...await probePlugins(job, dimension, notices),
  ];
  checkRoles(plugins);
  if (adapt) checkAdaptable(plugins);
  if (adapt && firstMesh.description.name === "strip") {
    notices.push("A strip is refined across as well as along. An interval would need far fewer nodes.");
  }
  const stability = stabilityAmong(method);
  const standardCfl = defaultCfl(dimension, degree, stability);
  const measuresCfl = stability.followsMesh && dimension === 2 && degree === 1 &&
    !(options.cfl ?? definition.cfl ?? options.preset);
  const cfl = options.cfl ?? definition.cfl ??
    Math.min(standardCfl, options.preset ? PRESETS[options.preset].largestCfl : Infinity);
  const { width } = new Layout(system, plugins.flatMap(({ unknowns }) => unknowns ?? []));
  const gathers = plugins.some((plugin) => gathersSolution(plugin, job));
  return {
    job,
    scenario: { ...definition, mesh: source, nodes, adapt, maxNodes, degree, endTime, cfl, measuresCfl, plugins },
    declared: own,
    startTime,
    scenarioDirectory: directory,
    firstMesh,
    meshSize: measured,
    reference: options.reference === undefined ? undefined : await readPointTable(options.reference),
    size: estimateSize(dimension, degree, cells, width, {
      gathers,
      isGrid: regular,
      isSliced: sliced,
      isUneven: isAxisymmetric || !!firstMesh.map && degree > 1,
    }),
    notices,
  };
}
