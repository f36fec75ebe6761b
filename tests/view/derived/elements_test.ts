import assert from "node:assert/strict";
import { type ElementEdges, elementEdges, elementEnds, elementsOfCells } from "../../../view/derived/elements.ts";
import { slicePlane } from "../../../view/derived/slice.ts";
import { assertClose, boxMesh, rowsOf, snapshotOf, sum } from "./synthetic.ts";

function lengthOf({ points, ends }: ElementEdges): number {
  const places = rowsOf(points, 2);
  return sum(rowsOf(ends, 2).map(([a, b]) => Math.hypot(places[a][0] - places[b][0], places[a][1] - places[b][1])));
}

Deno.test("the edges are those of whole elements, each once, at every degree", () => {
  for (const degree of [1, 2, 3]) {
    const mesh = boxMesh([2, 2], degree), edges = elementEdges(mesh, elementsOfCells(mesh));
    assertClose([lengthOf(edges)], [6 + 2 * Math.SQRT2]);
    assertClose(edges.breadths, Array(16 * degree).fill(1 / (2 + Math.SQRT2)));
  }
});

Deno.test("a slice shows where it cuts the elements' faces, and not how their sections are split", () => {
  // In a face, the section of a cube's six tetrahedra has the diagonal. Inside, it has a cross as well.
  for (const [at, crosses] of [[0, 0], [0.5, 0], [0.25, 4], [0.2, 4], [1, 0]]) {
    for (const degree of [1, 2, 3]) {
      const slice = slicePlane(snapshotOf(boxMesh([2, 2, 2], degree), {}), { axis: "z", at });
      assertClose([lengthOf(elementEdges(slice.mesh, slice.elementsOfCells()))], [6 + 2 * Math.SQRT2 + crosses]);
    }
  }
});

Deno.test("the ends of an interval's and a strip's elements leave their inner nodes out", () => {
  for (const mesh of [boxMesh([4], 3), boxMesh([4, 1], 2)]) {
    assert.deepEqual(elementEnds(mesh, elementsOfCells(mesh), 0), [0, 0.25, 0.5, 0.75, 1]);
  }
});
