import assert from "node:assert/strict";
import type { SnapshotMesh } from "../../../numerics/fem/snapshot.ts";
import { planeAxes, sliceLine, slicePlane } from "../../../view/derived/slice.ts";
import { assertClose, boxMesh, rowsOf, snapshotOf, sum, withHole } from "./synthetic.ts";

const linear = (x: number, y = 0, z = 0): number => 1 + 2 * x - 3 * y + 5 * z;

function areas({ points, cells }: SnapshotMesh): number[] {
  return rowsOf(cells, 3).map((cell) => {
    const [[ax, ay], [bx, by], [cx, cy]] = cell.map((node) => [points[2 * node], points[2 * node + 1]]);
    return Math.abs((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) / 2;
  });
}

Deno.test("a plane covers its section once: between nodes, through faces, and on the boundary", () => {
  const sides = [1, 2, 3];
  const snapshot = snapshotOf(boxMesh([2, 2, 2], 3, sides), { rho: linear, B: (x, y, z) => [x, y, z] });
  for (const [normal, axis] of (["x", "y", "z"] as const).entries()) {
    for (const share of [undefined, 0, 0.37, 1 / 3, 1]) {
      const at = share === undefined ? undefined : share * sides[normal];
      const { mesh, fields } = slicePlane(snapshot, { axis, at });
      assertClose([sum(areas(mesh))], [6 / sides[normal]]);
      assert.ok(Math.min(...areas(mesh)) > 1e-6);
      const places = rowsOf(mesh.points, 2).map((point) => {
        const place = Array(3).fill(at ?? sides[normal] / 2);
        planeAxes(axis).forEach((k, column) => place[k] = point[column]);
        return place;
      });
      assertClose(fields[0].values, places.map(([x, y, z]) => linear(x, y, z)));
      assertClose(fields[1].values, places.flat());
    }
  }
});

Deno.test("a plane through nodes that also cuts cells, or along a step, covers its section once", () => {
  const mesh = boxMesh([4, 4, 4]);
  const sheared = { ...mesh, points: mesh.points.map((value, i) => i % 3 === 2 ? value + mesh.points[i - 2] : value) };
  assertClose([sum(areas(slicePlane(snapshotOf(sheared, {}), { axis: "z", at: 0.75 }).mesh))], [0.75]);
  const steps = withHole(mesh, (x, _, z) => x < 0.25 && z > 0.5 || x > 0.75 && z < 0.5);
  assertClose([sum(areas(slicePlane(snapshotOf(steps, {}), { axis: "z" }).mesh))], [1]);
});

Deno.test("a line reproduces a linear field in each dimension, boundary included", () => {
  for (const boxes of [[30], [9, 7], [7, 6, 5]]) {
    const from = boxes.map(() => 0), to = [1, 0.7, 1].slice(0, boxes.length);
    const line = sliceLine(snapshotOf(boxMesh(boxes, 2), { rho: linear }), "rho", from, to, 41);
    assertClose(line.values, rowsOf(line.points, boxes.length).map(([x, y, z]) => linear(x, y, z)));
    assertClose([line.distance[40], ...line.points.slice(-boxes.length)], [Math.hypot(...to), ...to]);
  }
});

Deno.test("a line is NaN in holes and outside", () => {
  const mesh = withHole(boxMesh([10, 10]), (x, y) => Math.abs(x - 0.5) < 0.2 && Math.abs(y - 0.5) < 0.2);
  const { values } = sliceLine(snapshotOf(mesh, { rho: linear }), "rho", [-0.25, 0.5], [1.25, 0.5], 7);
  assert.deepEqual([...values].map(Number.isNaN), [true, false, false, true, false, false, true]);
});

Deno.test("impossible slices are refused with their cause", () => {
  const cube = snapshotOf(boxMesh([1, 1, 1]), { rho: linear });
  assert.throws(() => slicePlane(cube, { axis: "y", at: 2 }), /y = 2 misses the mesh, which spans y = 0 to 1/);
  assert.throws(() => slicePlane(cube, { axis: "w" as "x" }), /"axis" must be one of/);
  assert.throws(() => slicePlane(snapshotOf(boxMesh([1, 1]), {}), { axis: "x" }), /needs a 3D mesh/);
  assert.throws(() => sliceLine(cube, "rho", [0, 0], [1, 1, 1], 5), /has 3 numbers/);
  assert.throws(() => sliceLine(cube, "rho", [0, 0, 0], [1, 1, 1], 1), /at least 2/);
});
