import assert from "node:assert/strict";
import { annulus, disc } from "alfven";
import { meshQuality } from "../../../numerics/mesh/quality.ts";
import { checkSoundness } from "../../../numerics/mesh/soundness.ts";
import { analyseTopology } from "../../../numerics/mesh/topology.ts";

const { PI } = Math;

const SOURCES = [
  [disc({ radius: 2, center: [5, -1] }), 4 * PI, ["outer"]],
  [disc({ radius: 1, angles: [-PI / 2, PI / 2] }), PI / 2, ["outer", "start", "end"]],
  [disc({ radius: 1, angles: [1, 2.4] }), 0.7, ["outer", "start", "end"]],
  [annulus({ radii: [1, 1.384], angles: [0, PI / 2] }), PI / 4 * (1.384 ** 2 - 1), ["inner", "outer", "start", "end"]],
  [annulus({ radii: [0.2, 1] }), 0.96 * PI, ["inner", "outer"]],
  [annulus({ radii: [0.01, 1] }), 0.9999 * PI, ["inner", "outer"]],
  [annulus({ radii: [1, 1.02] }), 0.0404 * PI, ["inner", "outer"]],
] as const;

Deno.test("discs, annuli and sectors are sound, well shaped, named, and as large as estimated", async () => {
  for (const [source, area, names] of SOURCES) {
    for (const nodes of [1, 7, 40]) {
      const request = { nodes, degree: 1, directory: "." }, mesh = await source.build(request);
      const topology = analyseTopology(mesh), { cells, smallestAngle } = meshQuality(mesh);
      const label = `${JSON.stringify(source.description)} at ${nodes}`;
      assert.deepEqual(checkSoundness(mesh, topology), []);
      assert.deepEqual(topology.boundaries.map(({ name }) => name), names);
      assert.ok(Math.abs(topology.volume / area - 1) < (nodes < 40 ? 0.05 : 0.002), `${label}: ${topology.volume}`);
      assert.equal(source.estimate!(request).cells, cells, label);
      assert.ok(smallestAngle! > 15, `${label}: ${smallestAngle}`);
    }
  }
});

Deno.test("bad radii and angles are refused, with the cure", () => {
  assert.throws(() => annulus({ radii: [0, 1] }), /inner radius must be above 0.*disc/);
  assert.throws(() => annulus({ radii: [2, 1] }), /lowest first/);
  assert.throws(() => disc({ radius: 1, angles: [0, 90] }), /in radians/);
  assert.throws(() => disc({ radius: 1, centre: [0, 0] } as never), /Did you mean "center"/);
});
