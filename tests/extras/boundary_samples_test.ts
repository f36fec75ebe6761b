import { join } from "node:path";
import { conductingWall, dirichlet, fixedField, gmshFile, idealMhd, outflow, slipWall } from "../../mod.ts";
import { assertBelow, deviation, solve } from "../plugins/boundary/set_ups.ts";
import { HAS_SHARED, SHARED, testWithShared } from "./shared.ts";

const SAMPLES = join(SHARED, "meshes");
const NOT_SUPPORTED_OR_3D = /annulus-sector|3d/;

const on = "all", moving = { rho: 1, u: [0.5, 0.2, 0.1], p: 1, B: [0.3, 0.4, 0.5] };
const alongWalls = { ...moving, u: [0, 0, 0.1] };
const CASES = [
  [moving, [dirichlet({ on })]],
  [moving, [outflow({ on })]],
  [alongWalls, [slipWall({ on })]],
  [alongWalls, [slipWall({ on }), fixedField({ on })]],
  [{ ...alongWalls, B: [0, 0, 0.5] }, [slipWall({ on }), conductingWall({ on })]],
] as const;

for (const { name } of HAS_SHARED ? Deno.readDirSync(SAMPLES) : [{ name: "each sample.msh" }]) {
  if (!name.endsWith(".msh") || NOT_SUPPORTED_OR_3D.test(name)) continue;
  testWithShared(`a uniform state stays uniform on ${name} with each condition`, async () => {
    const mesh = gmshFile(join(SAMPLES, name));
    const { vertices } = await mesh.build({ nodes: 1, degree: 1, directory: SAMPLES });
    const endTime = 0.02 * (Math.max(...vertices) - Math.min(...vertices));
    for (const degree of [1, 2, 3]) {
      for (const [state, conditions] of CASES) {
        const result = await solve(mesh, () => state, [idealMhd({ components: 3 }), ...conditions], {
          degree,
          endTime,
        });
        assertBelow(
          deviation(result, () => state),
          1e-11,
          `with ${conditions.at(-1)!.name} at degree ${degree}, the change`,
        );
      }
    }
  });
}
