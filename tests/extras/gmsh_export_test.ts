import assert from "node:assert/strict";
import { join } from "node:path";
import { gmshFile } from "../../numerics/mesh/gmsh/gmsh_file.ts";
import type { Mesh } from "../../numerics/mesh/mesh.ts";
import { parseGmsh } from "../../numerics/mesh/gmsh/parse.ts";
import { checkSoundness } from "../../numerics/mesh/soundness.ts";
import { analyseTopology } from "../../numerics/mesh/topology.ts";
import { assertClose, openFacetCount } from "../numerics/mesh/mesh_checks.ts";

const FIXTURES = join(import.meta.dirname!, "../numerics/mesh/fixtures");
const FORMATS = ["-format msh22", "-format msh22 -bin", "-format msh41", "-format msh41 -bin"];

/** Meshes a fixture's geometry, with more statements, in the installed Gmsh. */
async function exported(geometry: string, statements: string, flags: string): Promise<Mesh> {
  const directory = await Deno.makeTempDir();
  try {
    const script = geometry && await Deno.readTextFile(join(FIXTURES, geometry));
    await Deno.writeTextFile(join(directory, "shape.geo"), `${script}${statements}\n`);
    const args = ["-3", "shape.geo", "-o", "shape.msh", ...flags.split(" ")];
    const { success, stderr } = await new Deno.Command("gmsh", { args, cwd: directory }).output();
    assert.ok(success, new TextDecoder().decode(stderr));
    return await gmshFile("shape.msh").build({ nodes: 1, degree: 1, directory });
  } finally {
    await Deno.remove(directory, { recursive: true });
  }
}

for (const format of FORMATS) {
  Deno.test(`doubly periodic channels close with ${format}`, async () => {
    const closing = "Periodic Curve {3} = {1} Translate {0, 1, 0}; Mesh.MeshSizeFactor = 0.3;";
    for (const variant of ["", "Mesh.ElementOrder = 3;", "Recombine Surface {1}; Mesh.ElementOrder = 2;"]) {
      const mesh = await exported("channel.geo", closing + variant, format);
      assertClose(analyseTopology(mesh).volume, 2);
      assert.equal(openFacetCount(mesh), 0);
    }
  });

  Deno.test(`a triply periodic cube of second order closes with ${format}`, async () => {
    const closing = "Periodic Surface {6} = {5} Translate {0, 0, 1}; MeshSize {:} = 0.3;";
    const mesh = await exported("cube.geo", closing, `${format} -order 2 -save_all`);
    assertClose(analyseTopology(mesh).volume, 1);
    assert.equal(openFacetCount(mesh), 0);
  });
}

Deno.test("parametric coordinates are passed over in 4.1", async () => {
  for (const format of FORMATS.slice(2)) {
    assert.deepEqual(
      await exported("channel.geo", "Mesh.SaveParametric = 1;", format),
      await exported("channel.geo", "", format),
    );
  }
});

Deno.test("exports that are not supported are refused by name", async () => {
  const cases: [string, RegExp][] = [
    ["-format msh1", /format 1 /],
    ["-format msh3", /format 3 /],
    ["-format msh40", /format 4 /],
    ["-format msh41 -part 2", /partitioned/],
    ["-format msh22 -save_parametric", /parametric/],
  ];
  for (const [flags, message] of cases) {
    await assert.rejects(exported("channel.geo", "", flags), { name: "InputError", message });
  }
});

Deno.test("high orders of triangle, quadrilateral and tetrahedron are read, complete or not", async () => {
  const shapes = ["Rectangle(1) = {0, 0, 0, 1, 1};", "Rectangle(1) = {0, 0, 0, 1, 1}; Recombine Surface {1};"];
  for (const shape of [...shapes, "Box(1) = {0, 0, 0, 1, 1, 1};"]) {
    // Gmsh takes minutes over tetrahedra of the highest orders.
    for (let order = 3; order <= (shapes.includes(shape) ? 10 : 5); order++) {
      for (const incomplete of [0, 1]) {
        const script =
          `SetFactory("OpenCASCADE"); ${shape} MeshSize {:} = 2; Mesh.SecondOrderIncomplete = ${incomplete};`;
        assertClose(analyseTopology(await exported("", script, `-order ${order}`)).volume, 1);
      }
    }
  }
});

Deno.test("a ball in a box overlaps it, touches it once cut out, and is sound once joined", async () => {
  const solids = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Sphere(2) = {0.5, 0.5, 0.5, 0.3};';
  const check = async (statement: string) => {
    const mesh = await exported("", `${solids} ${statement} Mesh.MeshSizeMax = 0.1;`, "-bin");
    return checkSoundness(mesh, analyseTopology(mesh));
  };
  await assert.rejects(check(""), /overlap at \(x, y, z\)/);
  const apart = "BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; } Sphere(3) = {0.5, 0.5, 0.5, 0.3};";
  assert.match((await check(apart))[0], /touch without sharing nodes/);
  assert.deepEqual(await check("BooleanFragments{ Volume{:}; Delete; }{}"), []);
});

Deno.test("a file of more than 2^24 nodes is read", () => {
  const count = 2 ** 24 + 2, head = `$MeshFormat\n2.2 1 8\n\x01\0\0\0\n$EndMeshFormat\n$Nodes\n${count}\n`;
  const middle = `\n$EndNodes\n$Elements\n${count - 1}\n`, tail = "\n$EndElements\n";
  const bytes = new Uint8Array(head.length + middle.length + tail.length + 28 * count + 12 * count);
  const view = new DataView(bytes.buffer);
  let at = 0;
  const text = (words: string) => at += new TextEncoder().encodeInto(words, bytes.subarray(at)).written;
  const integer = (value: number) => view.setInt32((at += 4) - 4, value, true);
  text(head);
  for (let node = 0; node < count; node++, at += 24) integer(2 * node + 1), view.setFloat64(at, node, true);
  text(middle);
  [1, count - 1, 0].forEach(integer);
  for (let cell = 1; cell < count; cell++) integer(cell), integer(2 * cell - 1), integer(2 * cell + 1);
  text(tail);
  const { vertices, cells } = parseGmsh(bytes, "long.msh");
  assert.deepEqual([vertices.length, vertices.at(-1), cells.at(-1)], [count, count - 1, count - 1]);
});
