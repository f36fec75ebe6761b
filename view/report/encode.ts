import type { Snapshot, SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import { elementsOfCells } from "../derived/elements.ts";
import { planePosition, type PlaneSlice, slicePlane } from "../derived/slice.ts";
import { stripAxis } from "../derived/strip.ts";
import { packCells, packValues } from "./codec/pack.ts";
import { longestEdgeFirst, planPrediction, type Prediction } from "./codec/prediction.ts";
import type { PackedValues, ReportFrame, ReportMesh } from "./report_data.ts";

/** The precision of a stored frame: a millionth of each field's range. */
const FRAME_BITS = 20;
const COORDINATE_BITS = 28;

/** The mesh that the frames of this snapshot's run are drawn on; for a 3D run, its middle plane in z. */
export function encodeMesh(snapshot: Snapshot, profile = false): Promise<ReportMesh> {
  const { drawn: { mesh }, slice, sliceZ } = drawable(snapshot);
  const lineAxis = mesh.dimension === 1 || profile ? 0 : stripAxis(mesh);
  return Promise.resolve({
    dimension: mesh.dimension === 1 ? 1 : 2,
    pointCount: pointCount(mesh),
    coordinates: packColumns(mesh.points, mesh.dimension, predictionFor(mesh), COORDINATE_BITS),
    cells: packCells(longestEdgeFirst(mesh), mesh.dimension + 1),
    elementOfCell: packCells(slice?.elementsOfCells() ?? elementsOfCells(mesh), 1),
    ...(lineAxis === undefined ? {} : { lineAxis }),
    ...(sliceZ === undefined ? {} : { sliceZ }),
  });
}

/** The snapshot's fields on the mesh of `encodeMesh`. Derived fields are left for the viewer to compute. */
export function encodeFrame(snapshot: Snapshot): Promise<ReportFrame> {
  const { drawn } = drawable(snapshot);
  return Promise.resolve(packFrame(drawn, predictionFor(drawn.mesh), FRAME_BITS));
}

/** Packs a 1D or 2D snapshot to the given precision. */
export function packFrame(snapshot: Snapshot, prediction: Prediction, bits: number): ReportFrame {
  const fields = snapshot.fields.map(({ name, components, values }) => ({
    name,
    components: packColumns(values, components, prediction, bits),
  }));
  return { time: snapshot.time, pointCount: pointCount(snapshot.mesh), fields };
}

function drawable(snapshot: Snapshot): { drawn: Snapshot; slice?: PlaneSlice; sliceZ?: number } {
  if (snapshot.mesh.dimension < 3) return { drawn: snapshot };
  const sliceZ = planePosition(snapshot.mesh, { axis: "z" }), slice = slicePlane(snapshot, { axis: "z", at: sliceZ });
  return { drawn: slice, slice, sliceZ };
}

function pointCount(mesh: SnapshotMesh): number {
  return mesh.points.length / mesh.dimension;
}

function predictionFor(mesh: SnapshotMesh): Prediction {
  return planPrediction(longestEdgeFirst(mesh), mesh.dimension + 1, pointCount(mesh));
}

function packColumns(values: Float64Array, width: number, prediction: Prediction, bits: number): PackedValues[] {
  return Array.from({ length: width }, (_, offset) => packValues(column(values, width, offset), prediction, bits));
}

function column(values: Float64Array, width: number, offset: number): Float64Array {
  if (width === 1) return values;
  const picked = new Float64Array(values.length / width);
  for (let row = 0; row < picked.length; row++) picked[row] = values[width * row + offset];
  return picked;
}
