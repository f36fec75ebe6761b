import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { Mesh } from "../../../numerics/mesh/mesh.ts";
import { meshQuality } from "../../../numerics/mesh/quality.ts";
import {
  type Hole,
  unstructuredRectangle,
  type UnstructuredRectangleOptions,
} from "../../../numerics/mesh/unstructured.ts";
import { assertClose, boundarySizes, openFacetCount, outerFacets, tuples } from "./mesh_checks.ts";

const SQUARE = { x: [-10, 10], y: [-10, 10], periodic: ["x", "y"] } as const;
const CYLINDER = {
  x: [0, 10],
  y: [-5, 5],
  holes: [{ center: [1.2, 0], radius: 0.1, name: "cylinder", refinement: 8 }],
  refine: [{ x: [0.6, 6], y: [-1.23, 1.23], refinement: 3 }],
} as const;

async function build(options: UnstructuredRectangleOptions, nodes: number, degree = 1): Promise<Mesh> {
  return await unstructuredRectangle(options).build({ nodes, degree, directory: "." });
}

function edgesOfGroup(mesh: Mesh, name: string): number[][][] {
  const points = tuples(mesh.vertices, 2);
  return tuples(mesh.boundaries.find((group) => group.name === name)!.facets, 2).map((
    [a, b],
  ) => [points[a], points[b]]);
}

/** Overlapping or missing triangles would change the area or leave facets outside the named boundaries. */
function assertTiles(mesh: Mesh, { x, y }: UnstructuredRectangleOptions): void {
  const holeArea = mesh.boundaries.slice(4).flatMap(({ name }) => edgesOfGroup(mesh, name))
    .reduce((sum, [a, b]) => sum + (a[0] * b[1] - a[1] * b[0]) / 2, 0);
  assertClose(meshQuality(mesh).volume, (x[1] - x[0]) * (y[1] - y[0]) - holeArea, 1e-11);
  assert.equal(Object.values(boundarySizes(mesh)).reduce((a, b) => a + b), outerFacets(mesh).size);
  assert.equal(new Set(mesh.cells).size, mesh.vertices.length / 2);
}

Deno.test("a periodic square closes, with even cells, at every small size", async () => {
  for (let nodes = 1; nodes <= 40; nodes++) {
    const mesh = await build(SQUARE, nodes);
    assertTiles(mesh, SQUARE);
    assert.equal(openFacetCount(mesh), 0);
    assert.ok(meshQuality(mesh).smallestAngle! > 30, `${nodes} nodes`);
  }
});

Deno.test("the cell count matches the structured rectangle's, and no cell is much lower than the rest", async () => {
  const mesh = await build({ x: [0, 2], y: [0, 1] }, 300, 3);
  const { cells, smallestHeight, cellSize } = meshQuality(mesh);
  assertClose(cells, 2 * 100 * 50, 0.01);
  const equilateralEdge = 0.02 / Math.sqrt(Math.sqrt(3) / 2);
  assert.ok(smallestHeight > 0.65 * equilateralEdge * Math.sqrt(3) / 2);
  assert.ok(cellSize.max < 1.55 * equilateralEdge);
});

Deno.test("the same request gives the same bits, and other units give the same cells", async () => {
  const mesh = await build(SQUARE, 20);
  assert.deepEqual(await build(SQUARE, 20), mesh);
  assert.deepEqual((await build({ ...SQUARE, x: [0, 1e-6], y: [0, 1e-6] }, 20)).cells, mesh.cells);
});

Deno.test("the cylinder's mesh has the sizes asked for, and the estimate foresees its cell count", async () => {
  const mesh = await build(CYLINDER, 60);
  assertTiles(mesh, CYLINDER);
  const farEdge = 10 / 60 / Math.sqrt(Math.sqrt(3) / 2);
  const sizes = boundarySizes(mesh);
  assertClose(10 / sizes.right, farEdge, 0.02);
  assertClose(2 * Math.PI * 0.1 / sizes.cylinder, farEdge / 8, 0.03);
  for (const [a] of edgesOfGroup(mesh, "cylinder")) assertClose(Math.hypot(a[0] - 1.2, a[1]), 0.1);
  const inWake = tuples(mesh.vertices, 2).filter(([x, y]) => x > 3 && x < 5 && Math.abs(y) < 1).length;
  assertClose(inWake, 4 / (10 / 60 / 3) ** 2, 0.05);
  const estimate = unstructuredRectangle(CYLINDER).estimate!({ nodes: 60, degree: 1, directory: "." });
  assertClose(estimate.cells, mesh.cells.length / 3, 0.05);
});

Deno.test("holes are numbered unless named, and holes of one name form one boundary", async () => {
  const holes = [undefined, undefined, "rods", "rods"].map((name, index): Hole => ({
    center: [index + 1, 1],
    radius: 0.2,
    name,
  }));
  const sizes = boundarySizes(await build({ x: [0, 5], y: [0, 2], holes }, 10));
  assert.deepEqual(Object.entries(sizes).slice(4), [["hole", 16], ["hole2", 16], ["rods", 32]]);
});

Deno.test("random layouts with narrow gaps give valid meshes with angles above 25 degrees", async () => {
  const between = (low: number, high: number): fc.Arbitrary<number> =>
    fc.noBias(fc.integer({ min: 0, max: 1000 })).map((step) => low + (high - low) * step / 1000);
  const layout = fc.record({
    height: between(0.1, 2),
    nodes: fc.integer({ min: 1, max: 20 }),
    periodic: fc.subarray(["x", "y"] as ("x" | "y")[]),
    seeds: fc.array(fc.tuple(between(0.02, 0.98), between(0.02, 0.98), between(0.01, 2), between(1, 5)), {
      maxLength: 4,
    }),
  });
  await fc.assert(
    fc.asyncProperty(layout, async ({ height, nodes, periodic, seeds }) => {
      const holes: Hole[] = [];
      for (const [x, fraction, fill, refinement] of seeds) {
        const y = fraction * height;
        const gaps = holes.map(({ center, radius }) => Math.hypot(x - center[0], y - center[1]) - radius);
        const room = Math.min(x, 1 - x, y, height - y, ...gaps);
        if (room > 0.002) holes.push({ center: [x, y], radius: room * Math.min(fill, 0.995), refinement });
      }
      const options = { x: [0, 1], y: [0, height], periodic, holes } as const;
      const mesh = await build(options, nodes);
      assertTiles(mesh, options);
      assert.ok(meshQuality(mesh).smallestAngle! > 25);
      const { left, bottom } = boundarySizes(mesh);
      const glued = (periodic.includes("x") ? 2 * left : 0) + (periodic.includes("y") ? 2 * bottom : 0);
      assert.equal(openFacetCount(mesh), outerFacets(mesh).size - glued);
    }),
    { seed: 1, numRuns: 25 },
  );
});

Deno.test("bad options are refused with their cause", () => {
  const hole = { center: [0, 0], radius: 1 };
  const cases: [object, RegExp][] = [
    [{ x: [1, 0] }, /"x" must be \[low, high\]/],
    [{ hole: [] }, /Did you mean "holes"/],
    [{ holes: [{ centre: [0, 0], radius: 1 }] }, /Did you mean "center"/],
    [{ holes: [{ ...hole, center: [9.5, 0] }] }, /hole 1.*not clear of the rectangle's sides/],
    [{ holes: [hole, { ...hole, center: [2, 0] }] }, /hole 2.*touches hole 1/],
    [{ holes: [{ ...hole, name: "top" }] }, /name other than "top"/],
    [{ holes: [{ ...hole, refinement: 0.5 }] }, /"refinement" must be a number that is 1 or more/],
    [{ refine: [{ x: [11, 12], y: [0, 1], refinement: 2 }] }, /box 1 lies outside/],
  ];
  for (const [options, message] of cases) {
    assert.throws(() => unstructuredRectangle({ ...SQUARE, ...options }), { name: "InputError", message });
  }
});
