import { join } from "node:path";
import * as fc from "fast-check";
import { gmshFile } from "../../../numerics/mesh/gmsh/gmsh_file.ts";
import { box, strip } from "../../../numerics/mesh/structured.ts";
import { unstructuredRectangle } from "../../../numerics/mesh/unstructured.ts";
import { asBase, buildHierarchy } from "../../../numerics/refinement/hierarchy.ts";
import { leafCells } from "../../../numerics/refinement/leaf_mesh.ts";
import { refinedFor, wishesOf } from "../../../numerics/refinement/marking.ts";
import { random, shaken, unitMesh } from "../fem/fixtures.ts";

const unit = [0, 1] as const, directory = join(import.meta.dirname!, "../mesh/fixtures");
const baseOf = async (source, nodes) => asBase(await source.build({ nodes, degree: 1, directory }));

/** Base meshes, each with the most levels that a quick test can afford. */
export const BASES = {
  "an interval": [await baseOf(shaken(unitMesh(1)), 7), 6],
  "a ring": [await baseOf(unitMesh(1, true), 2), 6],
  "a strip": [await baseOf(strip({ x: unit }), 6), 3],
  "a periodic grid": [await baseOf(unitMesh(2, true), 3), 3],
  "an unstructured mesh with a seam and a hole": [
    await baseOf(
      unstructuredRectangle({ x: unit, y: unit, periodic: ["x"], holes: [{ center: [0.5, 0.5], radius: 0.2 }] }),
      6,
    ),
    3,
  ],
  "Gmsh's triangles": [await baseOf(gmshFile("channel-4.1.msh"), 1), 2],
  "a box with two seams": [await baseOf(shaken(box({ x: unit, y: unit, z: unit, periodic: ["x", "z"] })), 2), 2],
  "Gmsh's tetrahedra": [await baseOf(gmshFile("cube-4.1.msh"), 1), 2],
};

export const unrefined = (base) => buildHierarchy(base, ({ vertexCount }) => new Uint8Array(vertexCount))!;

/** The hierarchy in which each of the old one's leaves has the level that its number and its middle are given. */
export function refined(old, levelOf, finest, reach = 0) {
  const { dimension: d, vertices } = old, cells = leafCells(old);
  const wanted = Float64Array.from({ length: old.leafCount }, (_, leaf) => {
    const corners = [...cells.subarray(leaf * (d + 1), (leaf + 1) * (d + 1))];
    return levelOf(
      leaf,
      [0, 1, 2].slice(0, d).map((k) => corners.reduce((sum, v) => sum + vertices[v * d + k], 0) / (d + 1)),
    );
  });
  return refinedFor(old, [{ wishes: wishesOf(old, wanted), reach }], finest)!;
}

/** Some changes at random: each wants a few leaves at random levels, and lets all the others go. */
export const CHANGES = fc.array(
  fc.record({ seed: fc.nat(1e6), marked: fc.integer({ min: 1, max: 12 }), reach: fc.constantFrom(0, 0, 0.3) }),
  { minLength: 1, maxLength: 4 },
);

export function changed(old, { seed, marked, reach }, finest) {
  const isMarked = (leaf) => Math.abs(random(leaf, seed)) < marked / old.leafCount;
  return refined(
    old,
    (leaf) => isMarked(leaf) ? Math.ceil(finest * Math.abs(random(leaf, seed + 1))) : 0,
    finest,
    reach,
  );
}
