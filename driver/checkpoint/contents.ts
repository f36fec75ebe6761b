import type { RankSimulation } from "../../core/simulation.ts";
import type { Field } from "../../numerics/linalg/field.ts";
import type { MeshSlice } from "../../numerics/mesh/slice.ts";
import { reduceNumber } from "../../numerics/parallel/collectives.ts";
import { Blocks, RowsOfBlocks } from "../../numerics/parallel/route.ts";
import { InputError, messageOf } from "../../numerics/support/errors.ts";
import { handoverOf, takeOver } from "../handover.ts";
import { withReader } from "./format.ts";
import type { CheckpointHeader } from "./header.ts";
import type { SavedRun } from "./saved_run.ts";
import { layoutOf, type Segment, segmentsOf } from "./stored_mesh.ts";
import { writeCheckpoint } from "./writer.ts";

type Share = Pick<RankSimulation, "space" | "comm">;

/** A number that changes when the nodes move or are numbered differently. */
function meshFingerprint({ space: { dimension, coordinates, globalIds, owned, whole }, comm }: Share): number {
  let sum = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const [low, high] = whole.bounds[axis];
    for (let node = 0; node < owned; node++) {
      sum += ((globalIds[node] + 7 * axis) % 101 - 50) * (coordinates[node * dimension + axis] - low) / (high - low);
    }
  }
  return reduceNumber(comm, sum, "sum");
}

/** This rank's own nodes among the rows of a stored field, of which each rank reads and writes one block. */
function storedRows({ comm, space: { globalIds, owned, whole } }: Share): RowsOfBlocks {
  return new RowsOfBlocks(comm, whole.nodes, globalIds.subarray(0, owned));
}

/** Copies the first `width` numbers of each of `count` rows between tables with other strides. */
function copyRows(from: Float64Array, fromStride: number, to: Float64Array, toStride: number, count: number): void {
  const width = Math.min(fromStride, toStride);
  for (let row = 0; row < count; row++) {
    for (let c = 0; c < width; c++) to[row * toStride + c] = from[row * fromStride + c];
  }
}

/** What this rank writes, one field at a time. */
function* ownSegments(sim: RankSimulation, mesh: MeshSlice): Generator<Segment> {
  const { owned, whole: { nodes } } = sim.space, rows = storedRows(sim), { first } = new Blocks(sim.comm, nodes);
  let start = 0;
  for (const { field: { data, width, stride } } of sim.savedFields.values()) {
    const packed = stride === width ? data : new Float64Array(owned * width);
    if (packed !== data) copyRows(data, stride, packed, width, owned);
    yield { at: start + 8 * width * first, values: rows.write(packed, width) };
    start += 8 * width * nodes;
  }
  yield* segmentsOf(mesh, sim.comm, start);
}

/**
 * Saves the run, with `otherPlugins` for the states of any that are not in it now. Returns why it could not, if so. Every
 * rank must call it.
 */
export function saveCheckpoint(
  sim: RankSimulation,
  mesh: MeshSlice,
  path: string,
  run: unknown,
  otherPlugins: object,
): string | undefined {
  const { whole } = sim.space, { plugins, ...moment } = handoverOf(sim);
  const header: CheckpointHeader = {
    nodes: whole.nodes,
    fields: [...sim.savedFields].map(([name, { field: { width } }]) => ({ name, width })),
    storedMesh: layoutOf(mesh),
    ...moment,
    variables: sim.layout.slots.map(({ name, components }) => ({ name, components })),
    mesh: { bounds: whole.bounds, fingerprint: meshFingerprint(sim) },
    plugins: { ...otherPlugins, ...plugins },
    run,
  };
  return writeCheckpoint(sim.comm, path, header, ownSegments(sim, mesh));
}

/** Whether a space has a checkpoint's nodes. Every rank must call it. */
export function isSameMesh(share: Share, { nodes, mesh }: CheckpointHeader): boolean {
  const { whole } = share.space, fingerprint = meshFingerprint(share);
  const isInPlace = whole.bounds.every(([low, high], axis) =>
    [low, high].every((end, k) => Math.abs(end - mesh.bounds[axis]?.[k]) <= 1e-9 * (high - low))
  );
  return nodes === whole.nodes && isInPlace && !(Math.abs(mesh.fingerprint - fingerprint) > 1e-9 * nodes);
}

/** Reads each stored field that has a place of its width, ghosts too. Every rank must call it. */
export function readFields(
  share: Share,
  path: string,
  header: CheckpointHeader,
  placeFor: (name: string) => Field | undefined,
): void {
  const rows = storedRows(share), { first, end } = new Blocks(share.comm, header.nodes);
  withReader(path, (read) => {
    let start = 0;
    for (const { name, width } of header.fields) {
      const field = placeFor(name);
      if (field?.width === width) {
        const block = new Float64Array(read(start + 8 * width * first, 8 * width * (end - first)));
        copyRows(rows.read(block, width), width, field.data, field.stride, share.space.owned);
        field.exchange();
      }
      start += 8 * width * header.nodes;
    }
  });
}

/** Why a checkpoint cannot be the state of this simulation, if it cannot. Every rank must call it. */
function mismatch(sim: RankSimulation, header: CheckpointHeader): string | undefined {
  const { nodes, variables, fields, run } = header;
  if (!isSameMesh(sim, header)) return `another mesh, of ${nodes} nodes`;
  const wasRevolved = (run as SavedRun | undefined)?.configuration?.geometry !== undefined;
  if (wasRevolved !== sim.space.isAxisymmetric) return `the geometry "${wasRevolved ? "axisymmetric" : "planar"}"`;
  const [stored, needed] = [variables, sim.layout.slots].map((list) =>
    list.map(({ name, components }) => components > 1 ? `${name}[${components}]` : name).join(", ")
  );
  if (stored !== needed) return `the variables ${stored}, and the run has ${needed}`;
  if (!fields.some(({ name, width }) => name === "state" && width === sim.layout.width)) return "no state";
}

/**
 * Fills a new simulation from a checkpoint whose header has been read, and returns the names of the saved fields that
 * it lacks. Every rank must call it.
 */
export function loadCheckpoint(sim: RankSimulation, path: string, header: CheckpointHeader): string[] {
  const problem = mismatch(sim, header);
  if (problem) {
    throw new InputError(
      `The checkpoint ${path} was made with ${problem}. Undo the change to the scenario, or start a new run.`,
    );
  }
  readFields(sim, path, header, (name) => sim.savedFields.get(name)?.field);
  const lacking = [...sim.savedFields]
    .filter(([name, { field }]) =>
      !header.fields.some((stored) => stored.name === name && stored.width === field.width)
    )
    .map(([name]) => name);
  try {
    takeOver(sim, header, lacking);
    return lacking;
  } catch (error) {
    throw new InputError(`The checkpoint ${path} does not suit the plugins. ${messageOf(error)}`);
  }
}
