import assert from "node:assert/strict";
import type { Snapshot } from "../../../numerics/fem/snapshot.ts";
import { decodeFrame, decodeMesh } from "../../../view/report/decode.ts";
import { encodeFrame, encodeMesh } from "../../../view/report/encode.ts";
import { cubeMesh, gridMesh, intervalMesh, sampleSnapshot } from "./sample_runs.ts";

async function throughJson(snapshot: Snapshot): Promise<Snapshot> {
  const [mesh, frame] = JSON.parse(JSON.stringify([await encodeMesh(snapshot), await encodeFrame(snapshot)]));
  return decodeFrame(frame, await decodeMesh(mesh));
}

function assertClose(actual: Float64Array, expected: Float64Array, tolerance: number): void {
  assert.equal(actual.length, expected.length);
  expected.forEach((value, at) => assert.ok(Math.abs(actual[at] - value) <= tolerance, `${actual[at]} != ${value}`));
}

Deno.test("values come back to a millionth of their range, whatever their units", async () => {
  const mesh = gridMesh(9, 7, [1e6, 1e6], [5e6, -1e6]);
  const snapshot = sampleSnapshot(mesh, 0.25, {
    rho: ([x, y]) => 1e-12 * (2 + Math.sin(x * y)),
    u: ([x, y]) => [1.7e308 * Math.cos(x), 1e308 * Math.sin(y)],
  });
  const back = await throughJson(snapshot);
  assert.equal(back.time, 0.25);
  assert.deepEqual(back.fields.map(({ name, components }) => [name, components]), [["rho", 1], ["u", 2]]);
  assertClose(back.fields[0].values, snapshot.fields[0].values, 1e-18);
  assertClose(back.fields[1].values, snapshot.fields[1].values, 1.7e302);
  assertClose(back.mesh.points, mesh.points, 0.01);
  const triangles = (cells: Int32Array): string[] =>
    Array.from({ length: cells.length / 3 }, (_, cell) => cells.slice(3 * cell, 3 * cell + 3).sort().join());
  assert.deepEqual(triangles(back.mesh.cells), triangles(mesh.cells));
});

Deno.test("constants stay exact, and what is not finite becomes NaN without harming its neighbours", async () => {
  const { fields } = await throughJson(sampleSnapshot(intervalMesh(4), 0, {
    constant: () => 0.1,
    broken: ([x]) => [3, NaN, 5, -Infinity, 3][4 * x],
    lost: () => NaN,
  }));
  assert.deepEqual(fields.map(({ values }) => [...values]), [
    Array(5).fill(0.1),
    [3, NaN, 5, NaN, 3],
    Array(5).fill(NaN),
  ]);
});

Deno.test("a smooth field takes under a byte a node, however the nodes are numbered", async () => {
  const grid = gridMesh(100),
    count = grid.points.length / 2,
    renumber = (point: number): number => point * 7919 % count;
  const points = new Float64Array(grid.points.length);
  grid.points.forEach((value, at) => points[2 * renumber(at >> 1) + (at & 1)] = value);
  const shuffled = { ...grid, points, cells: grid.cells.map(renumber) };
  const snapshot = sampleSnapshot(shuffled, 0, { rho: ([x, y]) => Math.sin(6 * x) + Math.cos(5 * y) });
  assert.ok(JSON.stringify(await encodeFrame(snapshot)).length < count);
  assertClose((await throughJson(snapshot)).fields[0].values, snapshot.fields[0].values, 2e-6);
});

Deno.test("intervals and one-cell strips are marked as lines, and thin rectangles are not", async () => {
  const meshes = [intervalMesh(5), gridMesh(9, 1), gridMesh(1, 9), gridMesh(9, 2, [1, 0.01])];
  const encoded = await Promise.all(meshes.map((mesh) => encodeMesh(sampleSnapshot(mesh, 0, {}))));
  assert.deepEqual(encoded.map(({ lineAxis }) => lineAxis), [0, 0, 1, undefined]);
});

Deno.test("a 3D run is stored as its middle plane", async () => {
  const snapshot = sampleSnapshot(cubeMesh(), 0, { rho: ([x, y, z]) => x + 2 * y + 8 * z });
  assert.equal((await encodeMesh(snapshot)).sliceZ, 0.5);
  const { mesh, fields } = await throughJson(snapshot);
  assert.equal(mesh.dimension, 2);
  assertClose(fields[0].values, sampleSnapshot(mesh, 0, { rho: ([x, y]) => x + 2 * y + 4 }).fields[0].values, 1e-5);
});
