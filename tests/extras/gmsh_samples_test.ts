import assert from "node:assert/strict";
import { join } from "node:path";
import { gmshFile } from "../../numerics/mesh/gmsh/gmsh_file.ts";
import type { Mesh } from "../../numerics/mesh/mesh.ts";
import { checkSoundness } from "../../numerics/mesh/soundness.ts";
import { analyseTopology } from "../../numerics/mesh/topology.ts";
import { assertClose, openFacetCount } from "../numerics/mesh/mesh_checks.ts";
import { SHARED, testWithShared } from "./shared.ts";

const SAMPLES = join(SHARED, "meshes");

async function read(name: string): Promise<Mesh> {
  return await gmshFile(`${name}.msh`).build({ nodes: 1, degree: 1, directory: SAMPLES });
}

/** Cells, volume and open facets. The triangle meshes' figures are meshio's, from the samples' SOURCES.md. */
const EXPECTED: Record<string, [number, number, number]> = {
  "meshio_insulated-2.2": [111, 27.8543639818, 21],
  "meshio_insulated-4.1": [111, 27.8543639818, 21],
  "ferrite_matrix-inclusion": [186, 1, 36],
  "petsc_square_bin_physnames": [242, 1, 40],
  "petsc_square_periodic": [180, 100, 0],
  "petsc_square_periodic_bin": [180, 100, 0],
  "gridap_full_periodic": [32, 1, 0],
  "gridap_periodic": [656, 1, 36],
  "skfem_annulus": [98, 0.735267103881, 22],
  "skfem_cylinder_stokes": [293, 48.4504709374, 47],
  "skfem_internal": [274, 1, 40],
  "skfem_quadratic_tri": [119, 0.775665717076, 23],
  "mfem_compass": [8 + 2 * 4, 2 * Math.SQRT2, 8],
  "petsc_square_quad": [2 * 196, 0.1, 106],
  "petsc_gmsh-3d-binary-64": [364, 1, 160],
};

for (const [name, [cells, volume, open]] of Object.entries(EXPECTED)) {
  testWithShared(`${name} has its known cells, volume and boundary, and no warning`, async () => {
    const mesh = await read(name), topology = analyseTopology(mesh);
    assert.equal(mesh.cells.length / (mesh.dimension + 1), cells);
    assertClose(topology.volume, volume, 1e-10);
    assert.equal(openFacetCount(mesh), open);
    assert.deepEqual(checkSoundness(mesh, topology), []);
    assert.equal(topology.boundaries.reduce((sum, { faces }) => sum + faces.length, 0), open);
  });
}

testWithShared("the annular sector is refused for its rotation", async () => {
  await assert.rejects(read("mfem_periodic-annulus-sector"), /InputError.*rotation/);
});
