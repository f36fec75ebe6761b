import assert from "node:assert/strict";
import { join } from "node:path";
import { decode } from "fast-png";
import { meshPicture } from "../../cli/mesh_picture.ts";
import { meshText } from "../../cli/mesh_text.ts";
import { analyseTopology } from "../../numerics/mesh/topology.ts";
import { box, interval, rectangle } from "../../mod.ts";
import { penFor } from "../../view/figures/legend.ts";
import { testInFolder } from "../driver/trials.ts";
import { alfven } from "./alfven.ts";

const CHANNEL = join(import.meta.dirname!, "../numerics/mesh/fixtures/channel-4.1.msh");

/** The pixels above the legend with the hue of the k-th boundary, in any shade. */
function pixelsOf(png: Uint8Array, k: number): number {
  const { data, channels, width, height } = decode(png);
  const colour = penFor(k, "line").colour.match(/\w\w/g)!.map((pair) => parseInt(pair, 16));
  let count = 0;
  for (let at = 0; at < channels * width * (height - 120); at += channels) {
    const shade = (data[at] + data[at + 1] + data[at + 2]) / (colour[0] + colour[1] + colour[2]);
    if (shade > 0.5 && colour.every((part, c) => Math.abs(data[at + c] - shade * part) < 3)) count++;
  }
  return count;
}

Deno.test("meshes of each dimension are described, and every boundary shows in the picture", async () => {
  const cases = [
    [interval({ x: [0, 2] }), /length +2\n[^]*periodic +no\n[^]*"right" +- +1/],
    [rectangle({ x: [0, 2], y: [0, 1], periodic: ["x"] }), /triangles +16\n[^]*by \(2, 0\) on 2 edges[^]*45.0 degrees/],
    [box({ x: [0, 2], y: [0, 1], z: [0, 1], periodic: ["y"] }), /volume +2\n[^]*"left" +- +8/],
  ] as const;
  for (const [source, expected] of cases) {
    const mesh = await source.build({ nodes: 4, degree: 1, directory: "." }), topology = analyseTopology(mesh);
    assert.match(meshText("test", mesh, topology), expected);
    const png = await meshPicture("<test>", mesh, topology);
    topology.boundaries.forEach(({ name }, k) => assert.ok(pixelsOf(png, k) > 200, `${name} in ${mesh.dimension}D`));
  }
});

testInFolder("mesh reads a file, draws it, and does not overwrite the picture", async (folder) => {
  const { code, stdout } = await alfven(["mesh", CHANNEL, "--out", "."], folder);
  assert.equal(code, 0);
  assert.match(stdout, /a mesh in 2D[^]*name +number +edges\n +".*" +\d+ +\d+/);
  assert.ok(pixelsOf(Deno.readFileSync(join(folder, "mesh.png")), 0) > 200);
  assert.equal((await alfven(["mesh", CHANNEL, "--out", "."], folder)).code, 2);
});
