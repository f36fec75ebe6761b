import type { Snapshot, SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import { planPrediction, type Prediction } from "./codec/prediction.ts";
import { unpackCells, unpackValues } from "./codec/unpack.ts";
import type { PackedValues, ReportFrame, ReportMesh } from "./report_data.ts";

/** A report's mesh as linear elements, with what it takes to decode frames on it. */
export interface DecodedMesh extends SnapshotMesh {
  /** How its frames were predicted. */
  readonly prediction: Prediction;
  /** The element of the run that each cell is a part of, if that was recorded. */
  readonly elementOfCell?: Int32Array;
}

/** A report's frame on its mesh. */
export interface DecodedFrame extends Snapshot {
  /** Where the values are. */
  readonly mesh: DecodedMesh;
}

/** Decodes meshes by their index. It keeps only the latest few, as each frame of a run may have its own. */
export function meshDecoder(meshes: readonly ReportMesh[], capacity: number): (index: number) => Promise<DecodedMesh> {
  const kept = new Map<number, Promise<DecodedMesh>>();
  return (index) => {
    const mesh = kept.get(index) ?? decodeMesh(meshes[index]);
    // A map lists its keys in the order in which they were added.
    kept.delete(index);
    kept.set(index, mesh);
    if (kept.size > capacity) kept.delete(kept.keys().next().value!);
    return mesh;
  };
}

/** The inverse of `encodeMesh`. */
export async function decodeMesh(mesh: ReportMesh): Promise<DecodedMesh> {
  const corners = mesh.dimension + 1;
  const cells = await unpackCells(mesh.cells, corners);
  const prediction = planPrediction(cells, corners, mesh.pointCount);
  const points = await unpackInterleaved(mesh.coordinates, prediction);
  const lattice = mesh.dimension === 1 ? [[1, 0], [0, 1]] : [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const elementOfCell = mesh.elementOfCell === undefined ? undefined : await unpackCells(mesh.elementOfCell, 1);
  return { dimension: mesh.dimension, degree: 1, points, cells, elements: cells, lattice, prediction, elementOfCell };
}

/** The inverse of `encodeFrame`. */
export async function decodeFrame(frame: ReportFrame, mesh: DecodedMesh): Promise<DecodedFrame> {
  const fields = await Promise.all(frame.fields.map(async ({ name, components }) => ({
    name,
    components: components.length,
    values: await unpackInterleaved(components, mesh.prediction),
  })));
  return { time: frame.time, mesh, fields };
}

async function unpackInterleaved(packed: readonly PackedValues[], prediction: Prediction): Promise<Float64Array> {
  const columns = await Promise.all(packed.map((column) => unpackValues(column, prediction)));
  if (columns.length === 1) return columns[0];
  const values = new Float64Array(columns.length * columns[0].length);
  columns.forEach((column, offset) => {
    for (let point = 0; point < column.length; point++) values[columns.length * point + offset] = column[point];
  });
  return values;
}
