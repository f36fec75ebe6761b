import assert from "node:assert/strict";
import { join } from "node:path";
import { gmshFile } from "../../numerics/mesh/gmsh/gmsh_file.ts";
import type { Mesh } from "../../numerics/mesh/mesh.ts";
import { analyseTopology } from "../../numerics/mesh/topology.ts";
import { assertClose, openFacetCount } from "../numerics/mesh/mesh_checks.ts";

const FIXTURES = join(import.meta.dirname!, "../numerics/mesh/fixtures");
const FORMATS = ["-format msh22", "-format msh22 -bin", "-format msh41", "-format msh41 -bin"];

/** Meshes a fixture's geometry, with more statements, in the installed Gmsh. */
async function exported(geometry: string, statements: string, flags: string): Promise<Mesh> {
  const directory = await Deno.makeTempDir();
  try {
    const script = await Deno.readTextFile(join(FIXTURES, geometry));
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
