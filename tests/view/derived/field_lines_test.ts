import assert from "node:assert/strict";
import type { SnapshotMesh } from "../../../numerics/fem/snapshot.ts";
import { fieldLines } from "../../../view/derived/field_lines.ts";
import { gradedMesh } from "./graded.ts";
import { assertClose, boxMesh, rowsOf, snapshotOf, withHole } from "./synthetic.ts";

Deno.test("a uniform field gives evenly spaced lines from edge to edge, in any units", () => {
  for (const size of [1, 1e6]) {
    const snapshot = snapshotOf(boxMesh([8, 8], 1, [size, size]), { B: () => [1e-12, 0] });
    const lines = fieldLines(snapshot, { lines: 10 }).sort((a, b) => a[1] - b[1]);
    assertClose(lines.map((line) => line[1] / size), [...Array(10).keys()].map((i) => (i + 0.5) / 10));
    for (const line of lines) assertClose([line[0] / size, line.at(-2)! / size], [0, 1], 0.01);
  }
});

Deno.test("a rotation gives circles, closed where they fit", () => {
  const lines = fieldLines(snapshotOf(boxMesh([8, 8]), { u: (x, y) => [0.5 - y, x - 0.5] }), { field: "u" });
  let closed = 0;
  for (const line of lines) {
    const radii = rowsOf(line, 2).map(([x, y]) => Math.hypot(x - 0.5, y - 0.5));
    assertClose(radii, radii.map(() => radii[0]), 1e-3);
    if (radii[0] > 0.49) continue;
    assertClose(line.subarray(0, 2), line.subarray(-2));
    closed++;
  }
  assert.ok(closed >= 10);
});

Deno.test("lines stop at holes and go on behind them", () => {
  const inHole = (x: number, y: number): boolean => Math.abs(x - 0.5) < 0.1999 && Math.abs(y - 0.5) < 0.1999;
  const lines = fieldLines(snapshotOf(withHole(boxMesh([10, 10]), inHole), { B: () => [1, 0] }), { lines: 10 });
  assert.equal(lines.length, 14);
  assert.ok(lines.every((line) => rowsOf(line, 2).every(([x, y]) => !inHole(x, y))));
});

Deno.test("lines end at sinks and on limit cycles", () => {
  const sink = snapshotOf(boxMesh([8, 8]), { B: (x, y) => [0.5 - x, 0.5 - y] });
  assert.ok(fieldLines(sink).every((line) => line.length < 500));
  for (const sense of [-1, 1]) {
    const cycle = snapshotOf(boxMesh([40, 40]), {
      B: (x, y) => {
        const growth = 30 * sense * (0.1 - Math.hypot(x - 0.5, y - 0.5));
        return [0.5 - y + growth * (x - 0.5), x - 0.5 + growth * (y - 0.5)];
      },
    });
    assert.ok(fieldLines(cycle).length > 10);
  }
});

Deno.test("nothing is drawn for a zero field or one normal to the plane, and a missing field is named", () => {
  const mesh = boxMesh([4, 4]);
  assert.deepEqual(fieldLines(snapshotOf(mesh, { B: () => [0, 0] })), []);
  const normal = snapshotOf(mesh, { B: () => [1e-17, 0, 1] });
  assert.deepEqual(fieldLines(normal), []);
  assert.equal(fieldLines(normal, { components: [0, 2], lines: 5 }).length, 5);
  assert.throws(() => fieldLines(snapshotOf(mesh, { u: () => [1, 0] })), /Unknown vector field "B"/);
});

Deno.test("a strongly graded mesh has the lines of an even one", () => {
  const linesOn = (mesh: SnapshotMesh): number[] =>
    fieldLines(snapshotOf(mesh, { B: (x, y) => [1 + y, 0.3 - x] }), { lines: 7 }).flatMap((line) => [...line]);
  assertClose(linesOn(gradedMesh(1, 8, (x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.2)), linesOn(boxMesh([3, 3])), 1e-9);
});
