// The state in another run's checkpoint, on that run's own mesh.
import { Operators } from "../../numerics/fem/operators.ts";
import { buildSpace, type Space } from "../../numerics/fem/space.ts";
import { hostLoopsIn } from "../../numerics/kernels/compiled.ts";
import { Heap } from "../../numerics/kernels/heap.ts";
import { Field } from "../../numerics/linalg/field.ts";
import { gmshFile } from "../../numerics/mesh/gmsh/gmsh_file.ts";
import type { MeshSource } from "../../numerics/mesh/mesh.ts";
import { joinSlices, sliceOfWhole } from "../../numerics/mesh/slice.ts";
import { shareJson } from "../../numerics/parallel/collectives.ts";
import { asBase, buildHierarchy } from "../../numerics/refinement/hierarchy.ts";
import { leafMesh } from "../../numerics/refinement/leaf_mesh.ts";
import { InputError } from "../../numerics/support/errors.ts";
import { join } from "../../numerics/support/paths.ts";
import { storedTags } from "../adapt/refinement.ts";
import { sliceOf, type Surroundings } from "../build.ts";
import { CHECKPOINT_FILE } from "../file_names.ts";
import { defineScenarioOf, type Plan } from "../plan.ts";
import { shapedSpace } from "../shape.ts";
import { readCheckpoint, storedMesh } from "./checkpoints.ts";
import { isSameMesh, readFields } from "./contents.ts";
import type { CheckpointHeader } from "./header.ts";
import type { SavedRun } from "./saved_run.ts";

type Header = CheckpointHeader<SavedRun>;

export interface EarlierState extends Pick<Header, "time" | "variables"> {
  readonly configuration: SavedRun["configuration"];
  readonly operators: Operators;
  /** The conserved variables, ghosts too. */
  readonly state: Field;
}

/** A checkpoint holds no map, and one of format 1 no mesh. They come from its own scenario, if it can name that. */
async function recipeOf(
  { storedMesh, run: { job, mappedMesh } }: Header,
  plan: Plan,
): Promise<{ mesh: MeshSource; directory: string }> {
  if (!job || storedMesh && !mappedMesh) return { mesh: plan.scenario.mesh, directory: plan.scenarioDirectory };
  const { mesh, directory } = await defineScenarioOf(job.scenario, job.options.set);
  return { mesh: job.options.mesh ? gmshFile(job.options.mesh) : mesh, directory };
}

async function spaceOf(folder: string, header: Header, plan: Plan, where: Surroundings): Promise<Space> {
  const { refinement, configuration: { degree, nodes = 1, geometry } } = header.run, { comm } = where;
  const { mesh: recipe, directory } = await recipeOf(header, plan), source = storedMesh(folder, recipe);
  const { mesh: base } = await sliceOf(source, { nodes, degree, directory }, where, true);
  const hierarchy = refinement &&
    buildHierarchy(
      asBase(joinSlices(comm, base)),
      ({ level, vertexCount }) => storedTags(refinement, level, vertexCount),
    );
  const mesh = hierarchy ? sliceOfWhole(leafMesh(hierarchy), comm) : base, space = buildSpace(mesh, degree, comm);
  const isShaped = source.map || base.curves || geometry;
  return isShaped ? shapedSpace(space, comm, { geometry }, { curves: mesh.curves, map: source.map, hierarchy }) : space;
}

/** Call it before the run's own simulation is built. Every rank must. */
export async function readEarlierState(folder: string, plan: Plan, where: Surroundings): Promise<EarlierState> {
  const { comm } = where, header = shareJson(comm, comm.rank === 0 ? readCheckpoint(folder) : null)[0]!;
  const heap = await Heap.create(), { time, variables, run: { configuration } } = header;
  hostLoopsIn(heap);
  const space = await spaceOf(folder, header, plan, where), operators = new Operators(space, heap, comm);
  if (!isSameMesh({ space, comm }, header)) {
    throw new InputError(
      `The run in ${folder} needs its scenario to give its mesh again, and that has changed. Undo the change.`,
    );
  }
  const state = new Field(operators.nodes, variables.reduce((sum, { components }) => sum + components, 0));
  readFields({ space, comm }, join(folder, CHECKPOINT_FILE), header, (name) => name === "state" ? state : undefined);
  return { time, variables, configuration, operators, state };
}
