import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { pvdText, pvtuText } from "../../../../plugins/output/vtk/collections.ts";
import { vtpBytes } from "../../../../plugins/output/vtk/vtp.ts";
import { vtuBytes } from "../../../../plugins/output/vtk/vtu.ts";
import { boxMesh, snapshotOf } from "../../../view/derived/synthetic.ts";

const snapshot = snapshotOf(boxMesh([1]), { u: (x) => [x / 3, 2], 'a<"&\n': () => 1 });

Deno.test("a .vtu file holds the time, and vectors padded to three components, at the stated offsets", () => {
  const file = Buffer.from(vtuBytes(snapshot)), data = file.indexOf("_", file.indexOf("<AppendedData")) + 1;
  const read = (name: string): number[] => {
    const start = data + Number(file.toString().match(`Name="${name}"[^>]* offset="(\\d+)"`)![1]);
    return Array.from({ length: file.readUint32LE(start) / 8 }, (_, i) => file.readDoubleLE(start + 8 + 8 * i));
  };
  assert.deepEqual(read("TimeValue"), [0.25]);
  assert.deepEqual(read("u"), [0, 2, 0, 1 / 3, 2, 0]);
  assert.deepEqual(read("Points"), [0, 0, 0, 1, 0, 0]);
  assert.throws(() => vtuBytes(snapshot, { cells: "cubic" as "linear" }), /"cells" must be one of/);
});

Deno.test("names stay text in every format", async () => {
  const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
  for (const text of [decode(vtuBytes(snapshot)), decode(await vtpBytes(snapshot)), pvtuText(snapshot, [])]) {
    assert.ok(text.includes('Name="a&lt;&quot;&amp;␊"'));
  }
  assert.match(pvdText([{ time: 0.1 + 0.2, file: "a&b.vtu" }]), /timestep="0.30000000000000004".* file="a&amp;b.vtu"/);
  assert.throws(() => pvdText([{ time: 0, file: "a\0.vtu" }]), { name: "InputError", message: /control character/ });
});
