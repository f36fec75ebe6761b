import type { Accounts } from "../core/accounts.ts";
import { inFiringOrder } from "../core/dispatcher.ts";
import { type CompleteScenario, RankSimulation } from "../core/simulation.ts";
import { Operators } from "../numerics/fem/operators.ts";
import { buildSpace } from "../numerics/fem/space.ts";
import { Heap } from "../numerics/kernels/heap.ts";
import type { Communicator } from "../numerics/parallel/communicator.ts";
import { checkBoundariesCovered } from "../plugins/boundary/claims.ts";

/** Where a simulation runs. */
export interface Surroundings {
  readonly comm: Communicator;
  readonly accounts: Accounts;
  /** The folder of the scenario module. */
  readonly scenarioDirectory: string;
  /** The folder for results. */
  readonly directory: string;
  onNotice(message: string): void;
}

/** Builds this rank's operators and sets its plugins up. The state is still empty. Every rank must call it. */
export async function buildSimulation(scenario: CompleteScenario, where: Surroundings): Promise<RankSimulation> {
  const { nodes, degree } = scenario, { comm } = where;
  const [heap, mesh] = await Promise.all([
    Heap.create(),
    scenario.mesh.build({ nodes, degree, directory: where.scenarioDirectory }),
  ]);
  for (const notice of mesh.notices ?? []) where.onNotice(notice);
  const space = buildSpace(mesh, degree, comm);
  checkBoundariesCovered(space, inFiringOrder(scenario.plugins), comm);
  return new RankSimulation(scenario, new Operators(space, heap, comm), where.accounts, where.directory);
}
