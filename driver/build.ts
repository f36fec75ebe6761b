import type { Accounts } from "../numerics/support/accounts.ts";
import { inFiringOrder } from "../core/dispatcher.ts";
import type { Remeshing } from "../core/hooks.ts";
import { Inspector } from "../core/inspector.ts";
import type { Inspected } from "../core/loop.ts";
import { type CompleteScenario, RankSimulation } from "../core/simulation.ts";
import { Operators } from "../numerics/fem/operators.ts";
import { buildSpace, isAllUneven } from "../numerics/fem/space.ts";
import { hostLoopsIn } from "../numerics/kernels/compiled.ts";
import { Heap } from "../numerics/kernels/heap.ts";
import { withFittingCurves } from "../numerics/mesh/curves.ts";
import type { MeshRequest, MeshSource } from "../numerics/mesh/mesh.ts";
import { type MeshSlice, scatterMesh, slicerOf } from "../numerics/mesh/slice.ts";
import { checkSoundness, isVouchedFor } from "../numerics/mesh/soundness.ts";
import { analyseTopology, type Topology } from "../numerics/mesh/topology.ts";
import { shareJson } from "../numerics/parallel/collectives.ts";
import type { Communicator } from "../numerics/parallel/communicator.ts";
import type { Hierarchy } from "../numerics/refinement/hierarchy.ts";
import { InputError } from "../numerics/support/errors.ts";
import { checkBoundariesCovered } from "../plugins/boundary/claims.ts";
import { ADVICE } from "../plugins/catalogue.ts";
import type { Refinement } from "./adapt/refinement.ts";
import { machineMemory, measureMesh } from "./mesh_size.ts";
import { carryOver, checkRemeshable, interpolatingCarrier } from "./remesh.ts";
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
  /** Kept for checkpoints. If it is refined, this is its base. */
  readonly mesh: MeshSlice;
  readonly isRegular: boolean;
  /** Whether a map moves it, which a checkpoint cannot hold. */
  readonly isMapped: boolean;
  readonly refinement?: Refinement;
}

/** Each rank makes its own slice if the source can. Otherwise rank 0 makes the mesh, checks it and hands it out. */
export async function sliceOf(
  source: MeshSource,
  request: MeshRequest,
  { comm, accounts, onNotice }: Surroundings,
  wasChecked: boolean,
): Promise<{ mesh: MeshSlice; topology?: Topology }> {
  const slicer = slicerOf(source);
  if (slicer) return { mesh: slicer(request, comm) };
  if (comm.rank > 0) return { mesh: scatterMesh(comm, undefined) };
  const mesh = withFittingCurves(await source.build(request)), topology = analyseTopology(mesh);
  for (const notice of mesh.notices ?? []) onNotice(notice);
  for (const warning of wasChecked || isVouchedFor(source) ? [] : checkSoundness(mesh, topology)) {
    accounts.warn(warning);
  }
  return { mesh: scatterMesh(comm, mesh), topology };
}

/** Builds this rank's operators and sets its plugins up. The state is still empty. Every rank must call it. */
export async function buildSimulation(
  scenario: CompleteScenario,
  { mesh: source = scenario.mesh, nodes = scenario.nodes }: Remeshing,
  where: Surroundings,
  wasChecked = false,
  oldHeap?: Heap,
  hierarchy?: Hierarchy,
): Promise<Built> {
  const { degree } = scenario, { comm } = where, request = { nodes, degree, directory: where.scenarioDirectory };
  const heap = oldHeap?.successor() ?? await Heap.create();
  hostLoopsIn(heap);
  const { mesh, topology } = await sliceOf(source, request, where, wasChecked);
  const { map } = source, isRegular = source.estimate?.(request).regular === true;
  // In r-z the equal rows of a grid are those at one radius, which a sweep along r brings together.
  const isRevolved = scenario.geometry === "axisymmetric";
  let space = buildSpace(mesh, degree, comm, topology, isRevolved ? 0 : undefined);
  if (map || (hierarchy?.base ?? mesh).curves || isRevolved) {
    space = (await import("./shape.ts")).shapedSpace(space, comm, scenario, { curves: mesh.curves, map, hierarchy });
  }
  checkBoundariesCovered(space, inFiringOrder(scenario.plugins), comm);
  const sim = new RankSimulation(scenario, new Operators(space, heap, comm), where.accounts, where.directory);
  checkRemeshable(sim);
  return { sim, inspector: new Inspector(sim, ADVICE), mesh, isRegular, isMapped: map !== undefined };
}

/** Builds a run again on another mesh, with its state and its plugins' memories. Every rank must call it. */
export async function rebuild(old: Built, asked: Remeshing, where: Surroundings): Promise<Built> {
  const { scenario, space: { dimension }, layout, comm } = old.sim, isMpi = comm.kind === "mpi";
  const { mesh: source = scenario.mesh, nodes = scenario.nodes } = asked, { degree } = scenario;
  const request = { nodes, degree, directory: where.scenarioDirectory };
  if (source.map && source.map !== scenario.mesh.map) {
    throw new InputError(
      "A resumed run would not find the new mesh's map. Give it the same function as the scenario's mesh.",
    );
  }
  const [mesh, measured] = comm.rank === 0 ? await measureMesh(source, request, isMpi) : [source];
  const size = shareJson(comm, measured)[0]!;
  if (size.dimension !== dimension) {
    throw new InputError(`A ${dimension}D run cannot go on with a ${size.dimension}D mesh.`);
  }
  const estimate = estimateSize(dimension, degree, size.cells, layout.width, {
    isGrid: size.regular,
    isSliced: size.sliced,
    isUneven: isAllUneven(old.sim.space),
  });
  checkSize(estimate, comm.size, isMpi ? 1 : comm.size, machineMemory());
  // What set-up counts, it has counted before.
  const counts = { ...where.accounts.counts };
  const built = await buildSimulation(scenario, { mesh, nodes }, where, false, old.sim.operators.nodes.heap);
  where.accounts.counts = counts;
  carryOver(old, built, interpolatingCarrier(old.sim, built.sim));
  return built;
}
