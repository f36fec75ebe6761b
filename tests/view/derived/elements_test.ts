import assert from "node:assert/strict";
import { type ElementEdges, elementEdges, elementEnds, elementsOfCells } from "../../../view/derived/elements.ts";
import { slicePlane } from "../../../view/derived/slice.ts";
import { stripAxis } from "../../../view/derived/strip.ts";
import { gradedMesh } from "./graded.ts";
import { assertClose, boxMesh, rowsOf, snapshotOf, sum, withHole } from "./synthetic.ts";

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

Deno.test("a strip that is refined in places is still one, unlike a short rectangle or one with a hole", () => {
  const [long, short] = [12, 5].map((squares) => gradedMesh(squares, 3, (x) => x - 1));
  const holed = withHole(long, (x, y) => Math.hypot(x - 1, y - 0.5) < 0.2);
  assert.deepEqual([long, short, holed].map(stripAxis), [0, undefined, undefined]);
});
