import type { Snapshot, SnapshotMesh } from "../../../numerics/fem/snapshot.ts";
import { encodeFrame, encodeMesh } from "../../../view/report/encode.ts";
import type { ReportVariant } from "../../../view/report/report_data.ts";

/** A field's components at a place and time. */
export type Formula = (place: number[], time: number) => number | number[];

function linearMesh(dimension: 1 | 2 | 3, points: number[], corners: number[]): SnapshotMesh {
  const cells = Int32Array.from(corners), axes = Array.from({ length: dimension + 1 }, (_, axis) => axis);
  const lattice = axes.map((row) => axes.map((column) => Number(row === column)));
  return { dimension, degree: 1, points: Float64Array.from(points), cells, elements: cells, lattice };
}

/** The unit interval in `count` cells. */
export function intervalMesh(count: number): SnapshotMesh {
  const points = Array.from({ length: count + 1 }, (_, point) => point / count);
  return linearMesh(1, points, points.slice(1).flatMap((_, cell) => [cell, cell + 1]));
}

/** A rectangle from `origin` in triangles. */
export function gridMesh(columns: number, rows = columns, size = [1, 1], origin = [0, 0]): SnapshotMesh {
  const points: number[] = [], cells: number[] = [];
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      points.push(origin[0] + size[0] * column / columns, origin[1] + size[1] * row / rows);
      const here = row * (columns + 1) + column, above = here + columns + 1;
      if (row < rows && column < columns) cells.push(here, here + 1, above + 1, here, above + 1, above);
    }
  }
  return linearMesh(2, points, cells);
}

/** The unit cube in six tetrahedra. */
export function cubeMesh(): SnapshotMesh {
  const points = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((corner) => [corner & 1, corner >> 1 & 1, corner >> 2]);
  return linearMesh(3, points, [[1, 3], [1, 5], [2, 3], [2, 6], [4, 5], [4, 6]].flatMap((path) => [0, ...path, 7]));
}

/** The formulas' values at the mesh's points. */
export function sampleSnapshot(mesh: SnapshotMesh, time: number, formulas: Record<string, Formula>): Snapshot {
  const { points, dimension } = mesh, count = points.length / dimension;
  const fields = Object.entries(formulas).map(([name, formula]) => {
    const place = (point: number): number[] => Array.from(points.subarray(dimension * point, dimension * (point + 1)));
    const values = Float64Array.from(Array.from({ length: count }, (_, point) => formula(place(point), time)).flat());
    return { name, components: values.length / count, values };
  });
  return { time, mesh, fields };
}

/** A finished run with a frame at each time. */
export async function sampleVariant(
  label: string,
  mesh: SnapshotMesh,
  times: readonly number[],
  formulas: Record<string, Formula>,
): Promise<ReportVariant> {
  const snapshots = times.map((time) => sampleSnapshot(mesh, time, formulas));
  const frames = await Promise.all(snapshots.map(encodeFrame));
  return { label, status: "finished", mesh: await encodeMesh(snapshots[0]), frames, history: { t: [] }, figures: {} };
}

/** A finished run with another mesh at each time. */
export async function movingVariant(
  label: string,
  meshAt: (time: number) => SnapshotMesh,
  times: readonly number[],
  formulas: Record<string, Formula>,
): Promise<ReportVariant> {
  const [first, ...later] = await Promise.all(
    times.map((time) => sampleVariant(label, meshAt(time), [time], formulas)),
  );
  const frames = [...first.frames, ...later.map(({ frames: [frame] }, mesh) => ({ ...frame, mesh }))];
  return { ...first, laterMeshes: later.map(({ mesh }) => mesh!), frames };
}
