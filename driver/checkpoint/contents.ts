import type { RankSimulation } from "../../core/simulation.ts";
import { groupByKey } from "../../numerics/fem/graph.ts";
import type { Mesh } from "../../numerics/mesh/mesh.ts";
import { bytesOf, gather, reduceNumber } from "../../numerics/parallel/collectives.ts";
import { InputError, messageOf } from "../../numerics/support/errors.ts";
import { handoverOf, takeOver } from "../handover.ts";
import { CheckpointWriter, withFieldReader } from "./format.ts";
import type { CheckpointHeader } from "./header.ts";
import { arraysOf, layoutOf } from "./stored_mesh.ts";

// Fields pass through rank 0 in blocks of this many nodes, so that it never holds a whole one.
const BLOCK_NODES = 65536;

/** A number that changes when the nodes move or are numbered differently. */
function meshFingerprint({ space: { dimension, coordinates, globalIds, owned, whole }, comm }: RankSimulation): number {
  let sum = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const [low, high] = whole.bounds[axis];
    for (let node = 0; node < owned; node++) {
      sum += ((globalIds[node] + 7 * axis) % 101 - 50) * (coordinates[node * dimension + axis] - low) / (high - low);
    }
  }
  return reduceNumber(comm, sum, "sum");
}

/** For each block of the whole mesh's nodes: its first node, its size, and the owned nodes in it. */
function blocksOf(
  { space: { globalIds, owned, whole } }: RankSimulation,
): { first: number; size: number; nodes: Int32Array }[] {
  const count = Math.ceil(whole.nodes / BLOCK_NODES);
  const { start, neighbours } = groupByKey(globalIds.subarray(0, owned).map((id) => id / BLOCK_NODES), count);
  return Array.from({ length: count }, (_, block) => ({
    first: block * BLOCK_NODES,
    size: Math.min(BLOCK_NODES, whole.nodes - block * BLOCK_NODES),
    nodes: neighbours.subarray(start[block], start[block + 1]),
  }));
}

/**
 * Saves the run, with `otherPlugins` for the states of any that are not in it now. Only rank 0 needs the `mesh`, and
 * there it returns why it could not, if so. Every rank must call it.
 */
export function saveCheckpoint(
  sim: RankSimulation,
  mesh: Mesh | undefined,
  path: string,
  run: unknown,
  otherPlugins: object,
): string | undefined {
  const { comm, space: { globalIds, whole } } = sim, blocks = blocksOf(sim), { plugins, ...moment } = handoverOf(sim);
  const fields = new Map([...sim.savedFields].map(([name, { field }]) => [name, field]));
  const header: CheckpointHeader = {
    nodes: whole.nodes,
    fields: [...fields].map(([name, { width }]) => ({ name, width })),
    storedMesh: mesh && layoutOf(mesh),
    ...moment,
    variables: sim.layout.slots.map(({ name, components }) => ({ name, components })),
    mesh: { bounds: whole.bounds, fingerprint: meshFingerprint(sim) },
    plugins: { ...otherPlugins, ...plugins },
    run,
  };
  const writer = comm.rank === 0 ? new CheckpointWriter(path, header) : undefined;
  for (const { data, width, stride } of fields.values()) {
    for (const { first, size, nodes } of blocks) {
      const rows = new Float64Array(nodes.length * (width + 1)), block = new Float64Array(writer ? size * width : 0);
      for (let i = 0, at = 0; i < nodes.length; i++) {
        rows[at++] = globalIds[nodes[i]] - first;
        for (let c = 0; c < width; c++) rows[at++] = data[nodes[i] * stride + c];
      }
      for (const buffer of gather(comm, rows)) placeRows(new Float64Array(buffer), width, block);
      writer?.write(bytesOf(block));
    }
  }
  if (writer) { for (const array of arraysOf(mesh!)) writer.write(bytesOf(array)); }
  return writer?.finish();
}

function placeRows(rows: Float64Array, width: number, block: Float64Array): void {
  for (let at = 0; at < rows.length; at += width + 1) {
    for (let c = 0; c < width; c++) block[rows[at] * width + c] = rows[at + 1 + c];
  }
}

/** Why a checkpoint cannot be the state of this simulation, if it cannot. Every rank must call it. */
function mismatch(sim: RankSimulation, { nodes, mesh, variables, fields }: CheckpointHeader): string | undefined {
  const { whole } = sim.space, fingerprint = meshFingerprint(sim);
  const hasMoved = whole.bounds.some(([low, high], axis) =>
    ![low, high].every((end, k) => Math.abs(end - mesh.bounds[axis]?.[k]) <= 1e-9 * (high - low))
  );
  if (nodes !== whole.nodes || hasMoved || Math.abs(mesh.fingerprint - fingerprint) > 1e-9 * nodes) {
    return `another mesh, of ${nodes} nodes`;
  }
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
  const { globalIds } = sim.space, blocks = blocksOf(sim).filter(({ nodes }) => nodes.length > 0);
  withFieldReader(path, (read) => {
    let end = 0;
    for (const { name, width } of header.fields) {
      const field = sim.savedFields.get(name)?.field, start = end;
      end += width * header.nodes;
      if (field?.width !== width) continue;
      const { data, stride } = field;
      for (const { first, size, nodes } of blocks) {
        const block = read(start + first * width, size * width);
        for (const node of nodes) {
          for (let c = 0; c < width; c++) data[node * stride + c] = block[(globalIds[node] - first) * width + c];
        }
      }
      field.exchange();
    }
  });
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
