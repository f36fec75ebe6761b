import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import { box, compressibleEuler, defineScenario, gmshFile, interval, rectangle, run, slipWall } from "../../../mod.ts";
import { unstructuredRectangle } from "../../../mod.ts";
import { BoxTree } from "../../../numerics/mesh/box_tree.ts";
import type { Mesh } from "../../../numerics/mesh/mesh.ts";
import { checkSoundness } from "../../../numerics/mesh/soundness.ts";
import { analyseTopology } from "../../../numerics/mesh/topology.ts";
import { alfven } from "../../cli/alfven.ts";
import { testInFolder } from "../../driver/trials.ts";

const FIXTURES = join(import.meta.dirname!, "fixtures");
const check = (mesh: Mesh) => checkSoundness(mesh, analyseTopology(mesh));

/** The unit interval, square or cube, scaled and then moved. */
async function block(dimension: number, nodes: number, shift = [0, 0, 0], scale = 1): Promise<Mesh> {
  const [x, y, z] = shift.map((from) => [from, from + scale] as [number, number]);
  const source = [interval({ x }), rectangle({ x, y }), box({ x, y, z })][dimension - 1];
  return await source.build({ nodes, degree: 1, directory: "." });
}

function together(a: Mesh, b: Mesh): Mesh {
  const cells = Int32Array.from([...a.cells, ...b.cells.map((vertex) => vertex + a.vertices.length / a.dimension)]);
  return { ...a, vertices: Float64Array.from([...a.vertices, ...b.vertices]), cells, boundaries: [] };
}

for (const dimension of [1, 2, 3]) {
  Deno.test(`blocks in ${dimension}D are told apart as touching, overlapping or separate`, async () => {
    const unit = await block(dimension, 4);
    assert.deepEqual(check(unit), []);
    for (const nodes of [4, 3, 7]) {
      for (const gap of [0, 1e-7, -1e-7]) {
        const [slit, parts] = check(together(unit, await block(dimension, nodes, [1 + gap, 0, 0])));
        assert.match(slit, /touch without sharing nodes, at x = 1\b.*Coherence or BooleanFragments/);
        assert.match(parts, /2 parts .* with x from 0 to 1/);
      }
      assert.match(check(together(unit, await block(dimension, nodes, [1.01, 0, 0]))).join(), /^The mesh has 2 parts/);
    }
    const overlapping = [[[0, 0, 0], 1], [[0.9, 0.9, 0.9], 1], [[0.3, 0.4, 0.6], 0.01], [[-1, -1, -1], 3]] as const;
    for (const [shift, scale] of overlapping) {
      const mesh = together(unit, await block(dimension, 2, [...shift], scale));
      assert.throws(() => check(mesh), (error: Error) => {
        const place = error.message.match(/overlap at .* = \(?([-\d., e]+?)\)?, where/)![1].split(", ").map(Number);
        return place.every((x, axis) => x >= Math.max(0, shift[axis]) && x <= Math.min(1, shift[axis] + scale));
      });
    }
  });
}

Deno.test("two thin bars that cross overlap, though neither has a vertex or a face's middle in the other", async () => {
  const bar = await rectangle({ x: [0, 1], y: [0, 1] }).build({ nodes: 1, degree: 1, directory: "." });
  const placed = (x: number[], y: number[]) => ({ ...bar, vertices: bar.vertices.map((v, at) => [x, y][at % 2][v]) });
  assert.throws(() => check(together(placed([0, 10], [3, 3.1]), placed([3, 3.1], [0, 10]))), /overlap at .* = \(3/);
});

Deno.test("a hanging node is a slit in a mesh of one part", () => {
  const vertices = Float64Array.of(0, 0, 0, 2, -1, 1, 1, 1, 0, 1), cells = Int32Array.of(0, 1, 2, 0, 3, 4, 4, 3, 1);
  const warnings = check({ dimension: 2, vertices, cells, boundaries: [], periodic: [] });
  assert.match(warnings.join("\n"), /^Parts of the mesh touch without sharing nodes, at x = 0, y from 0.5 to 1.5.*$/);
});

Deno.test("holes, narrow gaps, seams and flat cells get no warning, in any units", async () => {
  const holes = [{ center: [0.3, 0.5], radius: 0.1, refinement: 6 }, { center: [0.502, 0.5], radius: 0.1 }] as const;
  const mesh = await unstructuredRectangle({ x: [0, 1], y: [0, 1], periodic: ["y"], holes })
    .build({ nodes: 12, degree: 1, directory: "." });
  for (const [x, y] of [[1, 1], [1e-9, 1e-9], [1e9, 1e9], [1, 1e-5]]) {
    assert.deepEqual(check({ ...mesh, vertices: mesh.vertices.map((v, at) => (v + 100) * [x, y][at % 2]) }), []);
  }
});

Deno.test("the box tree finds what a plain search finds", async () => {
  const anyBox = fc.array(fc.nat(20), { minLength: 6, maxLength: 6 }).map((v) =>
    v.map((x, k) => k < 3 ? x : v[k - 3] + x)
  );
  await fc.assert(
    fc.property(fc.array(anyBox, { maxLength: 80, size: "max" }), anyBox, (boxes, asked) => {
      const found = new Int32Array(boxes.length);
      const count = new BoxTree(Float64Array.from(boxes.flat())).search(Float64Array.from(asked), found);
      const meets = (other: number[]) => [0, 1, 2].every((k) => other[k] <= asked[k + 3] && other[k + 3] >= asked[k]);
      assert.deepEqual([...found.subarray(0, count).sort()], [...boxes.keys()].filter((k) => meets(boxes[k])));
    }),
    { seed: 1 },
  );
});

testInFolder("run and mesh warn of unjoined parts, and refuse overlapping ones", async (folder) => {
  const [unjoined, overlapping] = ["unjoined.msh", "overlapping.msh"].map((name) => join(FIXTURES, name));
  const pulse = defineScenario({
    name: "pulse",
    mesh: gmshFile(unjoined),
    endTime: 0.01,
    initial: () => ({ rho: 1, u: [0, 0], p: 1 }),
    plugins: [compressibleEuler(), slipWall({ on: "all" })],
  });
  assert.match((await run(pulse)).summary.warnings[0], /touch without sharing nodes, at x = 0.5, y from/);
  await assert.rejects(run(pulse, { mesh: overlapping }), /InputError: Parts of the mesh overlap.*BooleanDifference/);
  const [warned, refused] = await Promise.all([unjoined, overlapping].map((file) => alfven(["mesh", file], folder)));
  assert.deepEqual([warned.code, refused.code], [0, 2]);
  assert.match(warned.stdout + warned.stderr, /Warning: Parts of the mesh touch[^]*128 cells with x from 0.5 to 1/);
  assert.match(refused.stderr, /overlap at/);
});
