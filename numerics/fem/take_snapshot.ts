import type { Space } from "./space.ts";
import { subCellCorners } from "./sub_mesh.ts";
import type { Field } from "../linalg/field.ts";
import { gather } from "../parallel/collectives.ts";
import type { Communicator } from "../parallel/communicator.ts";
import type { Snapshot, SnapshotField, SnapshotMesh } from "./snapshot.ts";

/** The parts of a simulation that a snapshot reads. */
export interface Subject {
  readonly space: Space;
  readonly comm: Communicator;
  readonly layout: {
    readonly width: number;
    readonly slots: readonly { readonly primitive: string; readonly components: number }[];
    toPrimitive(u: Float64Array, at: number, w: Float64Array): void;
  };
  readonly state: Field;
  readonly viscosity: Field;
  readonly time: number;
}

function snapshotMesh(space: Space, points: Float64Array, elements: Int32Array): SnapshotMesh {
  const { dimension, degree, element: { lattice } } = space;
  return { dimension, degree, points, elements, lattice, cells: subCellCorners(space, elements) };
}

/** The part of the solution on this rank's own cells. It needs no other rank. */
export function takePiece({ space, layout, state, viscosity, time }: Subject): Snapshot {
  const { cellPoints, cellNodes, pointIds: { length: count } } = space;
  const nodeOfPoint = new Int32Array(count);
  for (let i = 0; i < cellPoints.length; i++) nodeOfPoint[cellPoints[i]] = cellNodes[i];
  const fields: SnapshotField[] = layout.slots.map(({ primitive: name, components }) => (
    { name, components, values: new Float64Array(count * components) }
  ));
  const w = new Float64Array(layout.width);
  for (let point = 0; point < count; point++) {
    layout.toPrimitive(state.data, nodeOfPoint[point] * state.stride, w);
    for (let f = 0, c = 0; f < fields.length; f++) {
      const { components, values } = fields[f];
      for (let k = 0; k < components; k++) values[point * components + k] = w[c++];
    }
  }
  const eps = new Float64Array(count).map((_, point) => viscosity.data[nodeOfPoint[point]]);
  fields.push({ name: "viscosity", components: 1, values: eps });
  const elements = cellPoints.slice(0, space.ownedCells * space.element.size);
  return { time, mesh: snapshotMesh(space, space.points, elements), fields };
}

/** Collects rows from all ranks on rank 0, each at the position that its id gives. */
function gatherRows<T extends Float64Array | Int32Array>(
  comm: Communicator,
  ids: Int32Array[],
  rows: T,
  width: number,
): T {
  const Kind = rows.constructor as new (from: number | ArrayBufferLike) => T;
  const count = ids.reduce((most, part) => part.reduce((high, id) => Math.max(high, id + 1), most), 0);
  const whole = new Kind(count * width);
  gather(comm, rows).forEach((buffer, rank) => {
    const part = new Kind(buffer), positions = ids[rank];
    for (let i = 0; i < positions.length; i++) {
      for (let k = 0; k < width; k++) whole[positions[i] * width + k] = part[i * width + k];
    }
  });
  return whole;
}

/** The whole solution on rank 0, in an order that does not depend on the number of ranks. */
export function takeSnapshot(subject: Subject): Snapshot | undefined {
  const { space, comm, time } = subject, piece = takePiece(subject);
  const gatherIds = (ids: Int32Array): Int32Array[] => gather(comm, ids).map((buffer) => new Int32Array(buffer));
  const pointIds = gatherIds(space.pointIds), cellIds = gatherIds(space.cellIds.subarray(0, space.ownedCells));
  const points = gatherRows(comm, pointIds, space.points, space.dimension);
  const corners = piece.mesh.elements.map((point) => space.pointIds[point]);
  const elements = gatherRows(comm, cellIds, corners, space.element.size);
  const fields = piece.fields.map((field) => (
    { ...field, values: gatherRows(comm, pointIds, field.values, field.components) }
  ));
  return comm.rank === 0 ? { time, mesh: snapshotMesh(space, points, elements), fields } : undefined;
}
