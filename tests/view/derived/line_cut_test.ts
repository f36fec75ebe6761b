import assert from "node:assert/strict";
import { withExtremes } from "../../../view/derived/line_cut.ts";
import { gradedMesh } from "./graded.ts";
import { assertClose, boxMesh, snapshotOf } from "./synthetic.ts";

Deno.test("a peak and a dip between two samples are found, along sides and across them", () => {
  const spikes = (x: number): number => x === 20 / 64 ? 5 : x === 22 / 64 ? -3 : 0;
  const graded = gradedMesh(1, 6, (x) => x - 0.33, 0.05);
  for (
    const [mesh, from, to] of [[boxMesh([64]), 0, 0], [graded, 0.5, 0.5], [graded, 0, 0], [graded, 0.1, 0.73]] as const
  ) {
    const { values } = snapshotOf(mesh, { q: spikes }).fields[0];
    const samples = withExtremes(new Float64Array(5), mesh, values, [[0, from], [1, to]]);
    assertClose(samples.flat(), [0, 0, 0.25, 0, 20 / 64, 5, 22 / 64, -3, 0.5, 0, 0.75, 0, 1, 0]);
  }
});

Deno.test("a field that only rises gains no samples, and a gap stays one", () => {
  const { mesh, fields } = snapshotOf(boxMesh([7, 7]), { q: (x) => x });
  const samples = withExtremes(Float64Array.of(0, 0.5, NaN), mesh, fields[0].values, [[0, 0.3], [1, 0.3]]);
  assert.deepEqual(samples, [[0, 0], [0.5, 0.5], [1, NaN]]);
});
