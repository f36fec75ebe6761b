import assert from "node:assert/strict";
import { join } from "node:path";
import { declaredCount } from "../../../numerics/mesh/gmsh/declared_count.ts";
import { alfven } from "../../cli/alfven.ts";
import { testInFolder, TRIAL } from "../../driver/trials.ts";

Deno.test("the nodes and elements of a Gmsh file are counted in each format", () => {
  const pathOf = (format: string): string => join(import.meta.dirname!, "fixtures", `channel-${format}.msh`);
  for (const version of ["2.2", "4.1"]) {
    const lines = Deno.readTextFileSync(pathOf(version)).match(/\$Elements\s+(.*?)\s+\$EndElements/s)![1].split("\n");
    const blocks = version === "4.1" ? parseInt(lines[0]) : 0;
    for (const kind of ["", "-binary"]) {
      assert.equal(declaredCount(pathOf(version + kind), "$Elements"), lines.length - 1 - blocks);
      assert.equal(declaredCount(pathOf(version + kind), "$Nodes"), 13);
    }
  }
  assert.equal(declaredCount(pathOf("missing"), "$Nodes"), undefined);
});

/** What a command says on a machine with 1 GB. */
async function refusalOf(args: string[], folder: string): Promise<string> {
  return (await alfven(args, folder, { ALFVEN_HOST: JSON.stringify({ memoryLimit: 1e9 }) })).stderr;
}

testInFolder(
  "a Gmsh file that is far too large is refused unread, and one that only says so is not",
  async (folder) => {
    const mesh = join(folder, "huge.msh"), run = ["run", TRIAL, "--mesh", mesh, "--degree", "3"];
    Deno.writeTextFileSync(mesh, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n0\n$EndNodes\n$Elements\n10000000\n");
    assert.match(await refusalOf(run, folder), /huge.msh/);
    Deno.truncateSync(mesh, 5e7);
    assert.match(await refusalOf(run, folder), /at least 23,000,000 nodes.* GB/);
  },
);

testInFolder("a file with too many vertices is refused unread, by run and by mesh", async (folder) => {
  const mesh = join(folder, "huge.msh");
  Deno.writeTextFileSync(mesh, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n21000000\n$Elements\n42000000\n");
  Deno.truncateSync(mesh, 2e8);
  for (const args of [["run", TRIAL, "--mesh", mesh], ["mesh", mesh]]) {
    assert.match(await refusalOf(args, folder), /at least 21,000,000 nodes/);
  }
});
