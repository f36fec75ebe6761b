import type { Accounts } from "../core/accounts.ts";
import { inFiringOrder } from "../core/dispatcher.ts";
import type { Remeshing } from "../core/hooks.ts";
import { Inspector } from "../core/inspector.ts";
import type { Inspected } from "../core/loop.ts";
import { type CompleteScenario, RankSimulation } from "../core/simulation.ts";
import { Operators } from "../numerics/fem/operators.ts";
import { buildSpace } from "../numerics/fem/space.ts";
import { Heap } from "../numerics/kernels/heap.ts";
import type { Mesh } from "../numerics/mesh/mesh.ts";
import { checkSoundness } from "../numerics/mesh/soundness.ts";
import { analyseTopology } from "../numerics/mesh/topology.ts";
import type { Communicator } from "../numerics/parallel/communicator.ts";
import { InputError } from "../numerics/support/errors.ts";
import { checkBoundariesCovered } from "../plugins/boundary/claims.ts";
import { ADVICE } from "../plugins/catalogue.ts";
import { machineMemory, measureMesh } from "./mesh_size.ts";
import { carryOver, checkRemeshable } from "./remesh.ts";
import { checkSize, estimateSize } from "./size_estimate.ts";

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

/** A simulation on one mesh, with what belongs to it. */
export interface Built extends Inspected {
  /** The whole mesh, which only rank 0 keeps, for checkpoints. */
  readonly mesh?: Mesh;
  readonly isRegular: boolean;
}

/** Builds this rank's operators and sets its plugins up. The state is still empty. Every rank must call it. */
export async function buildSimulation(
  scenario: CompleteScenario,
  { mesh: source = scenario.mesh, nodes = scenario.nodes }: Remeshing,
  where: Surroundings,
  wasChecked = false,
): Promise<Built> {
  const { degree } = scenario, { comm } = where, request = { nodes, degree, directory: where.scenarioDirectory };
  const [heap, mesh] = await Promise.all([Heap.create(), source.build(request)]);
  for (const notice of mesh.notices ?? []) where.onNotice(notice);
  const isRegular = source.estimate?.(request).regular === true, topology = analyseTopology(mesh);
  if (comm.rank === 0 && !isRegular && !wasChecked) {
    for (const warning of checkSoundness(mesh, topology)) where.accounts.warn(warning);
  }
  const space = buildSpace(mesh, degree, comm, topology);
  checkBoundariesCovered(space, inFiringOrder(scenario.plugins), comm);
  const sim = new RankSimulation(scenario, new Operators(space, heap, comm), where.accounts, where.directory);
  checkRemeshable(sim);
  return { sim, inspector: new Inspector(sim, ADVICE), mesh: comm.rank === 0 ? mesh : undefined, isRegular };
}

/** Builds a run again on another mesh, with its state and its plugins' memories. Every rank must call it. */
export async function rebuild(old: Built, asked: Remeshing, where: Surroundings): Promise<Built> {
  const { scenario, space: { dimension }, layout, comm } = old.sim, isMpi = comm.kind === "mpi";
  const { mesh: source = scenario.mesh, nodes = scenario.nodes } = asked, { degree } = scenario;
  const [mesh, size] = await measureMesh(source, { nodes, degree, directory: where.scenarioDirectory }, isMpi);
  if (size.dimension !== dimension) {
    throw new InputError(`A ${dimension}D run cannot go on with a ${size.dimension}D mesh.`);
  }
  const estimate = estimateSize(dimension, degree, size.cells, layout.width, { isGrid: size.regular });
  checkSize(estimate, comm.size, isMpi ? 1 : comm.size, machineMemory());
  // What set-up counts, it has counted before.
  const counts = { ...where.accounts.counts }, built = await buildSimulation(scenario, { mesh, nodes }, where);
  where.accounts.counts = counts;
  built.inspector.minima = { ...old.inspector.minima };
  carryOver(old.sim, built.sim, built.inspector);
  return built;
}
