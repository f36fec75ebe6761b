// A checkpoint's mesh: the vertices as doubles, then the cells, each boundary's facets and each periodic list as
// 32-bit integers, and then the two tables of any curves as doubles.
import type { Dimension } from "../../numerics/mesh/mesh.ts";
import type { MeshSlice } from "../../numerics/mesh/slice.ts";
import type { Communicator } from "../../numerics/parallel/communicator.ts";
import { Blocks } from "../../numerics/parallel/route.ts";
import { type Rule, rules } from "../../numerics/support/options.ts";
import { objectWith, optional, wholeNumber } from "./header_rules.ts";

/** Numbers, and the byte at which they go. */
export interface Segment {
  readonly at: number;
  readonly values: ArrayBufferView;
}

/** The header's account of the mesh. Each count is that of the numbers in an array. */
export interface MeshLayout {
  readonly dimension: Dimension;
  readonly vertices: number;
  readonly cells: number;
  readonly boundaries: readonly { readonly name: string; readonly tag?: number; readonly facets: number }[];
  readonly periodic: readonly number[];
  readonly curves?: Readonly<Record<"shifts" | "arcs", number>>;
}

export const MESH_LAYOUT_RULE: Rule = objectWith({
  dimension: rules.oneOf(1, 2, 3),
  vertices: rules.count,
  cells: rules.count,
  boundaries: rules.listOf(objectWith({ name: rules.text, facets: wholeNumber })),
  periodic: rules.listOf(wholeNumber),
  curves: optional(objectWith({ shifts: wholeNumber, arcs: wholeNumber })),
});

export function layoutOf({ dimension, vertexCount, cellCount, boundaries, periodic, curves }: MeshSlice): MeshLayout {
  return {
    dimension,
    vertices: vertexCount * dimension,
    cells: cellCount * (dimension + 1),
    boundaries: boundaries.map(({ name, tag, facets }) => ({ name, tag, facets: facets.length })),
    periodic: periodic.map(({ length }) => length),
    curves: curves && { shifts: curves.shifts.length, arcs: curves.arcs.length },
  };
}

/** What a rank writes of a mesh that begins at the byte `start`. */
export function segmentsOf(slice: MeshSlice, comm: Communicator, start: number): Segment[] {
  const { dimension: d, vertexCount, cellCount } = slice, cellsStart = start + 8 * d * vertexCount;
  const { boundaries, periodic, curves } = slice, tables = curves ? [curves.shifts, curves.arcs] : [];
  const lists = comm.rank === 0 ? [...boundaries.map(({ facets }) => facets), ...periodic, ...tables] : [];
  let end = cellsStart + 4 * (d + 1) * cellCount;
  return [
    { at: start + 8 * d * new Blocks(comm, vertexCount).first, values: slice.vertices },
    { at: cellsStart + 4 * (d + 1) * new Blocks(comm, cellCount).first, values: slice.cells },
    ...lists.map((values) => ({ at: (end += values.byteLength) - values.byteLength, values })),
  ];
}

export function bytesOfMesh({ vertices, cells, boundaries, periodic, curves }: MeshLayout): number {
  const counts = [cells, ...boundaries.map(({ facets }) => facets), ...periodic];
  return 8 * (vertices + (curves ? curves.shifts + curves.arcs : 0)) + 4 * counts.reduce((sum, count) => sum + count);
}

/** A rank's slice, from a function that reads the mesh's bytes. Nothing if the arrays do not fit one another. */
export function sliceFrom(
  layout: MeshLayout,
  comm: Pick<Communicator, "rank" | "size">,
  read: (at: number, bytes: number) => ArrayBufferLike,
): MeshSlice | undefined {
  const { dimension: d } = layout, vertexCount = layout.vertices / d, cellCount = layout.cells / (d + 1);
  if (!Number.isInteger(vertexCount) || !Number.isInteger(cellCount)) return;
  const blockOf = (start: number, count: number, rowBytes: number): ArrayBufferLike => {
    const { first, end } = new Blocks(comm, count);
    return read(start + first * rowBytes, (end - first) * rowBytes);
  };
  const vertices = new Float64Array(blockOf(0, vertexCount, 8 * d));
  let isSound = vertices.every(Number.isFinite), end = 8 * layout.vertices + 4 * layout.cells;
  function tuples(bytes: ArrayBufferLike, size: number): Int32Array {
    const list = new Int32Array(bytes);
    isSound &&= list.length % size === 0 && list.every((vertex) => vertex >= 0 && vertex < vertexCount);
    return list;
  }
  const next = (length: number): ArrayBufferLike => read((end += 4 * length) - 4 * length, 4 * length);
  const cells = tuples(blockOf(8 * layout.vertices, cellCount, 4 * (d + 1)), d + 1);
  const boundaries = layout.boundaries.map((group) => ({ ...group, facets: tuples(next(group.facets), d) }));
  const periodic = layout.periodic.map((length) => tuples(next(length), 2));
  function rows(length: number, width: number): Float64Array {
    const table = new Float64Array(next(2 * length));
    isSound &&= length % width === 0 && table.every(Number.isFinite);
    return table;
  }
  const curves = layout.curves &&
    { curves: { shifts: rows(layout.curves.shifts, 3 + d), arcs: rows(layout.curves.arcs, 4) } };
  return isSound
    ? { dimension: d, vertices, cells, boundaries, periodic, ...curves, vertexCount, cellCount }
    : undefined;
}
