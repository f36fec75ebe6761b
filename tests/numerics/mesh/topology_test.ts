import assert from "node:assert/strict";
import type { Mesh } from "../../../numerics/mesh/mesh.ts";
import { analyseTopology } from "../../../numerics/mesh/topology.ts";

function triangles(vertices: number[], cells: number[], pairs: number[] = []): Mesh {
  const periodic = [Int32Array.from(pairs)];
  return {
    dimension: 2,
    vertices: Float64Array.from(vertices),
    cells: Int32Array.from(cells),
    boundaries: [],
    periodic,
  };
}

const SQUARE = [0, 0, 1, 0, 1, 1, 0, 1];

Deno.test("cells may turn either way, and faces in no group are unnamed", () => {
  const { volume, boundaries } = analyseTopology(triangles(SQUARE, [0, 1, 2, 0, 3, 2]));
  assert.equal(volume, 1);
  assert.deepEqual(boundaries.map(({ name, faces }) => [name, faces.length]), [["unnamed", 4]]);
});

Deno.test("degenerate and overlapping cells are refused with their place", () => {
  assert.throws(() => analyseTopology(triangles([0, 0, 1, 1, 2, 2], [0, 1, 2])), /\(x, y\) = \(1, 1\), is degenerate/);
  assert.throws(() => analyseTopology(triangles(SQUARE, [0, 1, 2, 1, 0, 3])), /overlap/);
});

Deno.test("a periodic link joins opposite walls, but not two that face the same way", () => {
  assert.equal(analyseTopology(triangles(SQUARE, [0, 1, 2, 0, 2, 3], [0, 1, 3, 2])).glued.length, 1);
  const twins = triangles([0, 0, 1, 0, 0, 1, 5, 0, 6, 0, 5, 1], [0, 1, 2, 3, 4, 5], [0, 3, 2, 5]);
  assert.equal(analyseTopology(twins).glued.length, 0);
});
