import assert from "node:assert/strict";
import { join } from "node:path";
import { defineScenario, dirichlet, gmshFile, idealMhd, resistivity, run, shearViscosity } from "alfven";
import { DEGREES } from "../plugins/physics/cases.ts";
import { SHARED, testWithShared } from "./shared.ts";

const SIDE = Math.sqrt(3);
const PERIODIC_CUBE = `SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, ${SIDE}, ${SIDE}, ${SIDE}};
MeshSize {:} = 0.25;
Periodic Surface {2} = {1} Translate {${SIDE}, 0, 0};
Periodic Surface {4} = {3} Translate {0, ${SIDE}, 0};
Periodic Surface {6} = {5} Translate {0, 0, ${SIDE}};
`;

Deno.test("the Alfven wave crosses a periodic Gmsh cube, more accurately with each degree", async () => {
  const cwd = Deno.makeTempDirSync(), mesh = join(cwd, "cube.msh");
  try {
    Deno.writeTextFileSync(join(cwd, "cube.geo"), PERIODIC_CUBE);
    assert.ok((await new Deno.Command("gmsh", { args: ["-3", "cube.geo", "-o", mesh], cwd }).output()).success);
    let previous = Infinity;
    for (const degree of DEGREES) {
      const { summary } = await run("alfven-wave-3d", { mesh, degree, endTime: 0.1, threads: 1 });
      const error = summary.errors!.u.L1;
      console.log(`P${degree}, ${summary.cells} cells, ${summary.steps} steps: u ${error.toExponential(1)}`);
      assert.ok(error < previous / 3 && Math.abs(summary.drift.energy) < 1e-13);
      previous = error;
    }
    assert.ok(previous < 3.7e-3);
  } finally {
    Deno.removeSync(cwd, { recursive: true });
  }
});

testWithShared("a linear shear of u and of B is steady on a sample mesh of tetrahedra with walls", async () => {
  // So weak that the heating and the magnetic pressure, which are quadratic, do not count.
  const exact = ({ y, z }: { y: number; z: number }) => ({ u: [1e-7 * (y + 2 * z), 0, 0], B: [1e-7 * (z - y), 0, 0] });
  const scenario = defineScenario({
    name: "shear",
    mesh: gmshFile(join(SHARED, "meshes/petsc_gmsh-3d-binary-64.msh")),
    endTime: 0.005,
    initial: (point) => ({ rho: 1, p: 1, ...exact(point) }),
    exact,
    plugins: [idealMhd(), shearViscosity({ mu: 0.02 }), resistivity({ eta: 0.02 }), dirichlet({ on: "boundary" })],
  });
  for (const degree of DEGREES) {
    const { errors, steps } = (await run(scenario, { degree })).summary;
    assert.ok(errors!.u.Linf < 1e-6 && errors!.B.Linf < 1e-6, `P${degree}, ${steps} steps: ${JSON.stringify(errors)}`);
  }
});
