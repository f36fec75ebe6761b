import assert from "node:assert/strict";
import { join } from "node:path";
import type { Snapshot } from "../../numerics/fem/snapshot.ts";
import { pvdText, pvtuText } from "../../plugins/output/vtk/collections.ts";
import { vtpBytes } from "../../plugins/output/vtk/vtp.ts";
import { vtuBytes } from "../../plugins/output/vtk/vtu.ts";
import { assertClose, boxMesh, rowsOf, snapshotOf } from "../view/derived/synthetic.ts";
import { readVtk, type VtkGrid, type VtkSeries } from "./vtk_reader.ts";

const TIME = 0.1 + 0.2;

function polynomial(degree: number, [x, y, z]: number[]): number {
  return (0.3 + x - 0.7 * y + 1.9 * z) ** degree + (x + 1.3 * y - z) ** degree;
}

function sample(dimension: number, degree: number): Snapshot {
  const mesh = boxMesh(Array(dimension).fill(2), degree);
  return snapshotOf(mesh, { rho: (...place) => polynomial(degree, place), u: (x, y) => [x / 3, y + 1] }, TIME);
}

/** Writes the files into a fresh folder, and reads the first. */
async function reread<Result = VtkGrid>(
  files: Record<string, Uint8Array | string>,
  ...flags: string[]
): Promise<Result> {
  const folder = await Deno.makeTempDir();
  try {
    for (const [name, data] of Object.entries(files)) {
      await Deno.writeFile(join(folder, name), typeof data === "string" ? new TextEncoder().encode(data) : data);
    }
    return await readVtk<Result>(join(folder, Object.keys(files)[0]), ...flags);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function assertExactValues(grid: VtkGrid, degree: number): void {
  assert.equal(grid.time, TIME);
  assert.deepEqual(grid.arrays, {
    rho: grid.points.map((point) => [polynomial(degree, point)]),
    u: grid.points.map(([x, y]) => [x / 3, y + 1, 0]),
  });
}

for (const dimension of [1, 2, 3]) {
  Deno.test(`VTK finds the exact values in ${dimension}D .vtu and .vtp files`, async () => {
    const snapshot = sample(dimension, 2), cells = rowsOf(snapshot.mesh.cells, dimension + 1);
    const grid = await reread({ "a.vtu": vtuBytes(snapshot) });
    assertExactValues(grid, 2);
    assert.deepEqual(grid.points.flatMap((point) => point.slice(0, dimension)), [...snapshot.mesh.points]);
    assert.deepEqual(grid.cells.map((cell) => cell.points.toSorted()), cells.map((cell) => cell.toSorted()));
    assert.ok(grid.cells.every((cell) => cell.type === [3, 5, 10][dimension - 1]));

    const surface = await reread({ "a.vtp": await vtpBytes(snapshot) });
    assertExactValues(surface, 2);
    if (dimension < 3) assert.deepEqual(surface, grid);
    else assert.deepEqual([surface.points.length, surface.cells.length], [5 ** 3 - 3 ** 3, 6 * 32]);
  });

  Deno.test(`VTK's interpolation in ${dimension}D Lagrange cells reproduces polynomials`, async () => {
    for (const degree of [1, 2, 3]) {
      const grid = await reread({ "a.vtu": vtuBytes(sample(dimension, degree), { cells: "lagrange" }) }, "--inside");
      assert.equal(grid.cells.length, [2, 8, 48][dimension - 1]);
      for (const { type, inside } of grid.cells) {
        assert.equal(type, [68, 69, 71][dimension - 1]);
        assertClose(inside!.arrays.rho, [polynomial(degree, inside!.point)]);
      }
    }
  });
}

Deno.test("VTK joins .pvtu pieces and follows a .pvd series", async () => {
  const snapshot = sample(2, 2), piece = vtuBytes(snapshot), pieces = { "a&b.vtu": piece, "é 'c'.vtu": piece };
  const series = await reread<VtkSeries>({
    "all.pvd": pvdText([{ time: 1e-7, file: "a&b.vtu" }, { time: TIME, file: "both.pvtu" }]),
    "both.pvtu": pvtuText(snapshot, Object.keys(pieces)),
    ...pieces,
  });
  assert.deepEqual(series.map(({ time, grid }) => [time, grid.cells.length]), [[1e-7, 32], [TIME, 64]]);
  assertExactValues(series[1].grid, 2);
});

Deno.test("odd names, NaN and views into larger buffers survive in both formats", async () => {
  const values = Float64Array.of(9, 1, NaN, 1e-300, 9).subarray(1, 4);
  const snapshot = {
    time: 0,
    mesh: boxMesh([2]),
    fields: [{ name: `ρ <a> &amp; & "b"\u0001`, components: 1, values }],
  };
  for (const [name, bytes] of [["a.vtu", vtuBytes(snapshot)], ["a.vtp", await vtpBytes(snapshot)]] as const) {
    assert.deepEqual((await reread({ [name]: bytes })).arrays, { [`ρ <a> &amp; & "b"␁`]: [[1], [null], [1e-300]] });
  }
});

Deno.test("a .vtp array of several compressed blocks is read whole", async () => {
  const snapshot = snapshotOf(boxMesh([50_000]), { rho: (x) => x });
  const grid = await reread({ "a.vtp": await vtpBytes(snapshot) });
  assert.deepEqual(grid.points.map(([x]) => x), [...snapshot.mesh.points]);
});
