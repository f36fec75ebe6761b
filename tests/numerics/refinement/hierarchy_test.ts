import assert from "node:assert/strict";
import * as fc from "fast-check";
import { allGradients } from "../../../numerics/fem/sub_mesh.ts";
import { rectangle } from "../../../numerics/mesh/structured.ts";
import { analyseTopology, verticesOfFace } from "../../../numerics/mesh/topology.ts";
import { asBase } from "../../../numerics/refinement/hierarchy.ts";
import { leafLevels, leafMesh } from "../../../numerics/refinement/leaf_mesh.ts";
import { marginOf, wishesOf } from "../../../numerics/refinement/marking.ts";
import { unitMesh } from "../fem/fixtures.ts";
import { assertClose, boundarySizes, openFacetCount, tuples } from "../mesh/mesh_checks.ts";
import { BASES, changed, CHANGES, refined, unrefined } from "./fixtures.ts";

/** The size of each boundary, by name. A face's is d times its cell's over the height. */
function boundaryAreas(mesh) {
  const d = mesh.dimension, gradients = new Float64Array(12);
  const areaOf = (face) => {
    const k = face % (d + 1), volume = allGradients(d, mesh.vertices, mesh.cells, face - k, gradients);
    return d * volume * Math.hypot(...gradients.subarray(k * d, (k + 1) * d));
  };
  return analyseTopology(mesh).boundaries.map(({ name, tag, faces }) => (
    { name, tag, area: [...faces].reduce((sum, face) => sum + areaOf(face), 0) }
  ));
}

/** The greatest ratio of a cell's longest edge to its least height. */
function worstShape(mesh) {
  const d = mesh.dimension, points = tuples(mesh.vertices, d), gradients = new Float64Array(12);
  return tuples(mesh.cells, d + 1).reduce((worst, cell) => {
    allGradients(d, mesh.vertices, cell, 0, gradients);
    const edges = cell.flatMap((a) => cell.map((b) => Math.hypot(...points[a].map((x, k) => x - points[b][k]))));
    return Math.max(
      worst,
      Math.max(...edges) * Math.max(...tuples(gradients.subarray(0, d * (d + 1)), d).map((g) => Math.hypot(...g))),
    );
  }, 0);
}

for (const [name, [base, finest]] of Object.entries(BASES)) {
  Deno.test(`refined and coarsened at random, ${name} stays conforming, keeps its sizes and names, and returns`, async () => {
    const first = leafMesh(unrefined(base)), areas = boundaryAreas(base), { volume } = analyseTopology(base);
    const shape = worstShape(base);
    let refinements = 0;
    const property = fc.property(CHANGES, (changes) => {
      let hierarchy = unrefined(base);
      for (const change of changes) {
        const mesh = leafMesh(hierarchy = changed(hierarchy, change, finest));
        if (hierarchy.tiers.length > 2) refinements++;
        // A hanging vertex would leave facets open inside, and a broken seam would leave its own.
        assert.equal(
          openFacetCount(mesh),
          Object.values(boundarySizes(mesh)).reduce((a, b) => a + b, 0) - shared(mesh),
        );
        assert.equal(new Set(mesh.cells).size, mesh.vertices.length / mesh.dimension);
        assertClose(analyseTopology(mesh).volume, volume);
        const after = boundaryAreas(mesh);
        assert.deepEqual(after.map(({ name, tag }) => [name, tag]), areas.map(({ name, tag }) => [name, tag]));
        after.forEach(({ area }, k) => assertClose(area, areas[k].area));
        assert.ok(worstShape(mesh) <= 3 * shape, `${worstShape(mesh)} from ${shape}`);
      }
      assert.deepEqual(leafMesh(refined(hierarchy, () => 0, finest)), first);
    });
    await fc.assert(property, { seed: 16, numRuns: base.dimension === 3 ? 4 : 12 });
    assert.ok(refinements > 1);
  });
}

/** How many times a facet is named again by another boundary. */
function shared(mesh) {
  const keys = analyseTopology(mesh).boundaries.flatMap(({ faces }) =>
    [...faces].map((face) => verticesOfFace(mesh, face).join())
  );
  return keys.length - new Set(keys).size;
}

function cellsOf({ dimension, cells, vertices }) {
  const points = tuples(vertices, dimension);
  return tuples(cells, dimension + 1).map((cell) => cell.map((vertex) => points[vertex].join()).sort().join(" "))
    .sort();
}

Deno.test("a built-in grid that is refined everywhere is the finer grid", async () => {
  const parallel = rectangle({ x: [0, 1], y: [0, 2], diagonals: "parallel" });
  for (const source of [...[1, 2, 3].map((dimension) => unitMesh(dimension)), parallel]) {
    const [coarse, fine] = await Promise.all(
      [2, 8].map((nodes) => source.build({ nodes, degree: 1, directory: "" })),
    );
    const mesh = leafMesh(refined(unrefined(asBase(coarse)), () => 2, 2));
    assert.deepEqual(cellsOf(mesh), cellsOf(fine));
  }
});

Deno.test("shapes do not worsen with depth", () => {
  for (const [base] of [BASES["Gmsh's triangles"], BASES["Gmsh's tetrahedra"]]) {
    let hierarchy = unrefined(base);
    for (let level = 1; level <= 10; level++) {
      const finest = leafLevels(hierarchy).indexOf(level - 1);
      hierarchy = refined(hierarchy, (leaf) => leaf === finest ? level : 0, 10);
    }
    assert.equal(hierarchy.tiers.length, 11);
    assert.ok(worstShape(leafMesh(hierarchy)) <= 3 * worstShape(base));
  }
});

Deno.test("a mark gets its level and its margin, across a seam too", async () => {
  const base = asBase(await unitMesh(1, true).build({ nodes: 16, degree: 1, directory: "" }));
  const hierarchy = refined(unrefined(base), (_, [x]) => x < 1 / 16 ? 3 : 0, 3, 2), { vertices } = leafMesh(hierarchy);
  const finest = [...vertices.toSorted()].filter((x, k, all) => all[k + 1] - x === 1 / 128);
  assert.deepEqual([finest.findLast((x) => x < 0.5), finest.find((x) => x > 0.5)], [3 / 16 - 1 / 128, 14 / 16]);
  const marginAt = (place) => {
    const { cells } = leafMesh(hierarchy), holds = ([a, b]) => (vertices[a] - place) * (vertices[b] - place) < 0;
    const wishes = wishesOf(hierarchy, Float64Array.from(tuples(cells, 2), (cell) => holds(cell) ? 3 : 0));
    return marginOf(hierarchy, { wishes, reach: 2 }, 3, 0);
  };
  assert.deepEqual([0.03, 0.13, 0.2].map(marginAt), [2, 3.5 / 4, 0]);
});
