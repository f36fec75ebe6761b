import { inFiringOrder, labelled } from "./dispatcher.ts";
import { InputError } from "../numerics/support/errors.ts";
import { checkBoundariesCovered } from "../numerics/fem/boundary.ts";
import { Operators } from "../numerics/fem/operators.ts";
import { buildSpace, type Space } from "../numerics/fem/space.ts";
import { Heap } from "../numerics/kernels/heap.ts";
import type { Communicator } from "../numerics/parallel/communicator.ts";
import type { ScenarioDefinition } from "./scenario.ts";
import { Simulation } from "./simulation.ts";

/** Where a simulation runs. */
export interface Surroundings {
  readonly comm: Communicator;
  /** The folder of the scenario module. */
  readonly scenarioDirectory: string;
  /** The folder for results. */
  readonly directory: string;
  onNotice(message: string): void;
  onWarning(message: string): void;
}

/** A definition with its defaults filled in and its roles checked. */
export type CompleteScenario = ScenarioDefinition & { nodes: number; degree: number; cfl: number };

async function makeSpace({ mesh: source, nodes, degree }: CompleteScenario, where: Surroundings): Promise<Space> {
  const mesh = await source.build({ nodes, degree, directory: where.scenarioDirectory });
  for (const notice of mesh.notices ?? []) where.onNotice(notice);
  return buildSpace(mesh, degree, where.comm);
}

/** Builds this rank's operators and sets its plugins up. The state is still empty. */
export async function createSimulation(scenario: CompleteScenario, where: Surroundings): Promise<Simulation> {
  const plugins = inFiringOrder(scenario.plugins);
  const [heap, space] = await Promise.all([Heap.create(), makeSpace(scenario, where)]);
  checkBoundariesCovered(space, plugins, where.comm);
  const sim = new Simulation({
    scenario,
    plugins,
    operators: new Operators(space, heap, where.comm),
    system: plugins[0].system!(space.dimension),
    directory: where.directory,
    onWarning: where.onWarning,
  });
  plugins.forEach((plugin, i) => {
    const namesakes = plugins.slice(0, i).filter(({ name, role }) => name === plugin.name && role === plugin.role);
    try {
      sim.hooks.add(plugin, `${plugin.role}/${plugin.name}/${namesakes.length}`, plugin.setup?.(sim) ?? {});
    } catch (error) {
      throw labelled(error, plugin, "setup");
    }
  });
  if (sim.hooks.on("advance").length !== 1) {
    throw new InputError("Exactly one plugin, the integrator, must have the hook advance.");
  }
  return sim;
}
