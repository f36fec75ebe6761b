import assert from "node:assert/strict";
import type { Mesh } from "../../../numerics/mesh/mesh.ts";

function keyOf(vertices: Iterable<number>): string {
  return [...vertices].sort((a, b) => a - b).join();
}

/** Splits a flat list into tuples. */
export function tuples(flat: Int32Array | Float64Array, size: number): number[][] {
  return Array.from({ length: flat.length / size }, (_, index) => [...flat.subarray(size * index, size * (index + 1))]);
}

/** The facets that belong to one cell only, by a plain count that shares no code with the product. */
export function outerFacets(mesh: Mesh): Map<string, number[]> {
  const outer = new Map<string, number[]>();
  for (const cell of tuples(mesh.cells, mesh.dimension + 1)) {
    for (let omitted = 0; omitted < cell.length; omitted++) {
      const facet = cell.toSpliced(omitted, 1);
      if (!outer.delete(keyOf(facet))) outer.set(keyOf(facet), facet);
    }
  }
  return outer;
}

/** How many outer facets are left after gluing. Asserts that each periodic list is one translation. */
export function openFacetCount(mesh: Mesh): number {
  const points = tuples(mesh.vertices, mesh.dimension);
  const outer = outerFacets(mesh), open = new Set(outer.keys());
  for (const list of mesh.periodic) {
    const images = new Map(tuples(list, 2) as [number, number][]);
    const shift = points[list[1]].map((value, axis) => value - points[list[0]][axis]);
    for (const [from, to] of images) {
      const error = Math.hypot(...shift.map((step, axis) => points[to][axis] - points[from][axis] - step));
      assert.ok(error <= 1e-14 * Math.hypot(...shift), `an image is off its translation by ${error}`);
    }
    for (const [key, facet] of outer) {
      const image = keyOf(facet.map((vertex) => images.get(vertex) ?? -1));
      if (outer.has(image)) open.delete(key), open.delete(image);
    }
  }
  return open.size;
}

/** Each boundary group's number of facets. Asserts that they are all outer facets. */
export function boundarySizes(mesh: Mesh): Record<string, number> {
  const outer = outerFacets(mesh);
  return Object.fromEntries(mesh.boundaries.map(({ name, facets }) => {
    for (const facet of tuples(facets, mesh.dimension)) assert.ok(outer.has(keyOf(facet)), `"${name}" is inside`);
    return [name, facets.length / mesh.dimension];
  }));
}

/** Asserts that two numbers agree to a relative tolerance. */
export function assertClose(actual: number, expected: number, tolerance = 1e-12): void {
  assert.ok(Math.abs(actual - expected) <= tolerance * Math.abs(expected), `${actual} is not close to ${expected}`);
}
