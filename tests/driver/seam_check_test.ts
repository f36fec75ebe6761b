import assert from "node:assert/strict";
import { box, compressibleEuler, interval, noise, type Point, rectangle } from "../../mod.ts";
import { launch } from "../../driver/launch.ts";
import { solve, UNIT } from "../plugins/boundary/set_ups.ts";
import { testInFolder, trialJob } from "./trials.ts";

const { PI, sin } = Math;
const MESHES = [
  ["x", interval({ x: UNIT.x, periodic: ["x"] })],
  ["y", rectangle({ x: UNIT.x, y: UNIT.y, periodic: ["x", "y"] })],
  ["z", box({ ...UNIT, periodic: ["x", "y", "z"] })],
] as const;

for (const [axis, mesh] of MESHES) {
  const warningsOf = async (density: (along: number, point: Point) => number, degree = 1): Promise<string> => {
    const initial = (point: Point) => ({ rho: density(point[axis], point), u: [0, 0, 0], p: 1 });
    const options = { nodes: 6, degree, endTime: 1e-4 };
    return (await solve(mesh, initial, [compressibleEuler({ components: 3 })], options)).summary.warnings.join();
  };

  Deno.test(`a step across the seam in ${axis} gets a warning with both places`, async () => {
    for (const degree of [1, 2, 3]) {
      assert.match(await warningsOf((s) => 1 + s, degree), /not periodic: rho is 2 at .*1\)?, but 1 at .*0\)?, which/);
    }
    assert.match(await warningsOf((s) => 1 + 1e-6 * sin(5 * s)), /not periodic/);
    assert.match(await warningsOf((s, point) => 2 + s + 0.01 * noise(point)), /not periodic/);
  });

  Deno.test(`periodic jumps, tails, noise and tables in ${axis} get none`, async () => {
    assert.equal(await warningsOf((s) => 1 + 1e-12 * s), "");
    assert.equal(await warningsOf((s) => sin(2 * PI * s) >= 0 ? 1 : 2), "");
    assert.equal(await warningsOf((s) => 1 + Math.exp(-30 * (s - 0.4) ** 2)), "");
    assert.equal(await warningsOf((_, point) => 1 + 0.01 * noise(point)), "");
    assert.equal(await warningsOf((s) => [1, 2, 3][Math.floor(3 * s)]), "");
  });
}

testInFolder("an output time after the end gets a warning", async (out) => {
  const { summary } = await launch(trialJob(out, { output: ["vtu:times=[0.01,0.02,3]"], endTime: 0.02 }));
  assert.match(
    summary.warnings.join(),
    /^The writer "vtu" will write nothing for t = 3, which is after the end at 0.02/,
  );
});
