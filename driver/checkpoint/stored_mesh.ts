// A checkpoint's mesh: the vertices as doubles, then the cells, each boundary's facets and each periodic list as
// 32-bit integers.
import type { Dimension, Mesh } from "../../numerics/mesh/mesh.ts";
import { type Rule, rules } from "../../numerics/support/options.ts";
import { objectWith, wholeNumber } from "./header_rules.ts";

/** The header's account of the mesh. Each count is that of the numbers in an array. */
export interface MeshLayout {
  readonly dimension: Dimension;
  readonly vertices: number;
  readonly cells: number;
  readonly boundaries: readonly { readonly name: string; readonly tag?: number; readonly facets: number }[];
  readonly periodic: readonly number[];
}

export const MESH_LAYOUT_RULE: Rule = objectWith({
  dimension: rules.oneOf(1, 2, 3),
  vertices: rules.count,
  cells: rules.count,
  boundaries: rules.listOf(objectWith({ name: rules.text, facets: wholeNumber })),
  periodic: rules.listOf(wholeNumber),
});

export function layoutOf({ dimension, vertices, cells, boundaries, periodic }: Mesh): MeshLayout {
  return {
    dimension,
    vertices: vertices.length,
    cells: cells.length,
    boundaries: boundaries.map(({ name, tag, facets }) => ({ name, tag, facets: facets.length })),
    periodic: periodic.map(({ length }) => length),
  };
}

/** The arrays in the file's order. A user's mesh may have plain lists. */
export function arraysOf({ vertices, cells, boundaries, periodic }: Mesh): ArrayBufferView[] {
  const lists = [cells, ...boundaries.map(({ facets }) => facets), ...periodic];
  return [
    vertices instanceof Float64Array ? vertices : Float64Array.from(vertices),
    ...lists.map((list) => list instanceof Int32Array ? list : Int32Array.from(list)),
  ];
}

export function bytesOfMesh({ vertices, cells, boundaries, periodic }: MeshLayout): number {
  const counts = [cells, ...boundaries.map(({ facets }) => facets), ...periodic];
  return 8 * vertices + 4 * counts.reduce((sum, count) => sum + count);
}

/** The mesh, from a function that gives the next so many bytes. Nothing if the arrays do not fit one another. */
export function meshFrom(layout: MeshLayout, next: (bytes: number) => ArrayBufferLike): Mesh | undefined {
  const { dimension: d } = layout, vertices = new Float64Array(next(8 * layout.vertices)), count = vertices.length / d;
  let isSound = Number.isInteger(count) && vertices.every(Number.isFinite);
  function tuples(length: number, size: number): Int32Array {
    const list = new Int32Array(next(4 * length));
    isSound &&= length % size === 0 && list.every((vertex) => vertex >= 0 && vertex < count);
    return list;
  }
  const cells = tuples(layout.cells, d + 1);
  const boundaries = layout.boundaries.map((group) => ({ ...group, facets: tuples(group.facets, d) }));
  const periodic = layout.periodic.map((length) => tuples(length, 2));
  return isSound ? { dimension: d, vertices, cells, boundaries, periodic } : undefined;
}
