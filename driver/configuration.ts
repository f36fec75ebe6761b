import type { Simulation } from "../core/plugin.ts";
import type { Configuration } from "../core/summary.ts";
import { readCheckpoint } from "./checkpoint/checkpoints.ts";
import type { Plan } from "./plan.ts";

function storable(_key: string, value: unknown): unknown {
  return typeof value === "function" ? "function" : typeof value === "bigint" ? String(value) : value;
}

/** A value as JSON can hold it. */
export function asStored<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value, storable));
}

/** Everything that decides a run's result, as JSON can hold it. */
export function configurationOf({ job, scenario, firstMesh, startTime }: Plan, sim: Simulation): Configuration {
  // An adaptive run measures it again on later meshes.
  const keepsFirstCfl = job.resumes && scenario.adapt && scenario.measuresCfl;
  const configuration: Configuration = {
    name: scenario.name,
    scenario: typeof job.scenario === "string" ? job.scenario : undefined,
    parameters: scenario.parameters,
    mesh: firstMesh.description,
    geometry: sim.space.isAxisymmetric ? "axisymmetric" : undefined,
    nodes: firstMesh.fixed ? undefined : scenario.nodes,
    adapt: scenario.adapt || undefined,
    maxNodes: scenario.adapt ? scenario.maxNodes : undefined,
    degree: scenario.degree,
    from: job.options.from === undefined ? undefined : { folder: job.options.from, time: startTime },
    endTime: scenario.endTime,
    cfl: keepsFirstCfl ? readCheckpoint(job.options.out!, true).run.configuration.cfl : sim.cfl,
    preset: job.options.preset,
    reference: job.options.reference,
    plugins: sim.plugins.map(({ role, name, options = {} }) => ({ role, name, options: { ...options } })),
  };
  return asStored(configuration);
}
