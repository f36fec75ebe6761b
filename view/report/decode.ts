import type { Snapshot, SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import { planPrediction, type Prediction } from "./codec/prediction.ts";
import { unpackCells, unpackValues } from "./codec/unpack.ts";
import type { PackedValues, ReportFrame, ReportMesh } from "./report_data.ts";

/** A report's mesh as linear elements, with what it takes to decode frames on it. */
export interface DecodedMesh extends SnapshotMesh {
  /** How its frames were predicted. */
  readonly prediction: Prediction;
}

/** The inverse of `encodeMesh`. */
export async function decodeMesh(mesh: ReportMesh): Promise<DecodedMesh> {
  const corners = mesh.dimension + 1;
  const cells = await unpackCells(mesh.cells, corners);
  const prediction = planPrediction(cells, corners, mesh.pointCount);
  const points = await unpackInterleaved(mesh.coordinates, prediction);
  const lattice = mesh.dimension === 1 ? [[1, 0], [0, 1]] : [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  return { dimension: mesh.dimension, degree: 1, points, cells, elements: cells, lattice, prediction };
}

/** The inverse of `encodeFrame`. */
export async function decodeFrame(frame: ReportFrame, mesh: DecodedMesh): Promise<Snapshot> {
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
