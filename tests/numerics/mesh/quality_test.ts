import assert from "node:assert/strict";
import type { Dimension } from "../../../numerics/mesh/mesh.ts";
import { type MeshQuality, meshQuality } from "../../../numerics/mesh/quality.ts";
import { assertClose } from "./mesh_checks.ts";

function measure(dimension: Dimension, vertices: number[], cells: number[]): MeshQuality {
  const mesh = { dimension, vertices: Float64Array.from(vertices), cells: Int32Array.from(cells) };
  return meshQuality({ ...mesh, boundaries: [], periodic: [] });
}

Deno.test("intervals have lengths and no angle", () => {
  assert.deepEqual(measure(1, [-1, 0, 3], [0, 1, 2, 1]), {
    dimension: 1,
    vertices: 3,
    cells: 2,
    volume: 4,
    bounds: [[-1, 3]],
    cellSize: { min: 1, max: 3 },
    smallestHeight: 1,
    smallestAngle: undefined,
  });
});

Deno.test("a 3-4-5 triangle measures the same in every vertex order", () => {
  for (const cell of [[0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 2, 1]]) {
    const quality = measure(2, [1, 1, 5, 1, 1, 4], cell);
    assert.deepEqual([quality.volume, quality.cellSize.max, quality.bounds], [6, 5, [[1, 5], [1, 4]]]);
    assertClose(quality.smallestHeight, 2.4);
    assertClose(quality.smallestAngle!, Math.atan(3 / 4) * 180 / Math.PI);
  }
});

Deno.test("a regular tetrahedron has its known volume, height and dihedral angle", () => {
  const quality = measure(3, [1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1], [0, 1, 2, 3]);
  assertClose(quality.volume, 8 / 3);
  assertClose(quality.smallestHeight, 4 / Math.sqrt(3));
  assertClose(quality.smallestAngle!, Math.acos(1 / 3) * 180 / Math.PI);
});

Deno.test("a collapsed triangle has no height and no angle", () => {
  const { smallestHeight, smallestAngle } = measure(2, [0, 0, 1, 0], [0, 1, 1]);
  assert.deepEqual([smallestHeight, smallestAngle], [0, 0]);
});
