import assert from "node:assert/strict";
import { simplexGeometry } from "../../../../numerics/mesh/simplex.ts";
import { lagrangeCells, linearCells } from "../../../../plugins/output/vtk/cells.ts";
import { visibleSurface } from "../../../../plugins/output/vtk/surface.ts";
import { assertClose, boxMesh, rowsOf, snapshotOf, sum, withHole } from "../../../view/derived/synthetic.ts";

Deno.test("cells of both orientations come out positive and fill the domain", () => {
  for (const boxes of [[2], [2, 2], [2, 2, 2]]) {
    for (const degree of [1, 2, 3]) {
      const mesh = boxMesh(boxes, degree, [-1, 1, 1]);
      for (const { connectivity, size } of [linearCells(mesh), lagrangeCells(mesh)]) {
        const volumes = rowsOf(connectivity, size).map((cell) =>
          simplexGeometry(mesh.dimension, mesh.points, cell, 0, new Float64Array(9), 0)
        );
        assert.ok(Math.min(...volumes) > 0);
        assertClose([sum(volumes)], [1]);
      }
    }
  }
});

Deno.test("a cubic triangle is listed as corners, then edges in turn, then its centre", () => {
  const { connectivity } = lagrangeCells(boxMesh([1, 1], 3));
  assert.deepEqual([...connectivity.subarray(0, 10)], [0, 3, 15, 1, 2, 7, 11, 10, 5, 6]);
});

Deno.test("the surface of a hollow cube faces outward and carries its points' values", () => {
  const mesh = withHole(boxMesh([3, 3, 3]), (...place) => place.every((value) => Math.abs(value - 0.5) < 1 / 6));
  const { arrays: [points, rho], connectivity } = visibleSurface(snapshotOf(mesh, { rho: (x, y, z) => x + 2 * y - z }));
  const places = rowsOf(points.values, 3);
  assert.equal(connectivity.length / 3, 6 * 18 + 12);
  assertClose(rho.values, places.map(([x, y, z]) => x + 2 * y - z));
  // The divergence theorem gives the volume only if every face points out.
  const prisms = rowsOf(connectivity, 3).map((face) => {
    const [a, b, c] = face.map((point) => places[point]);
    return (a[2] + b[2] + c[2]) * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 6;
  });
  assertClose([sum(prisms)], [26 / 27]);
});
