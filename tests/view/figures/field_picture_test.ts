import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { fieldPicture, fieldPictureSvg } from "../../../view/figures/field_picture.ts";
import { rasterise } from "../../../view/figures/raster.ts";
import { assertClose, boxMesh, snapshotOf, withHole } from "../derived/synthetic.ts";
import { pixelsOf, textsOf } from "./inspect.ts";

const VIRIDIS_ENDS = [[68, 1, 84], [253, 231, 37]];

function embeddedPixels(svg: string): ReturnType<typeof pixelsOf> {
  return pixelsOf(Buffer.from(svg.match(/base64,([^"]*)/)![1], "base64"));
}

Deno.test("the raster has a linear field's values at pixel centres, with no cracks on edges", () => {
  const { mesh, fields } = snapshotOf(boxMesh([4, 4], 3), { q: (x, y) => x + 10 * y });
  const { values, covered } = rasterise(mesh, fields[0].values, { x: [0, 1], y: [0, 1] }, 6, 6);
  assert.ok(covered.every((flag) => flag === 1));
  assertClose(values, values.map((_, i) => (i % 6 + 0.5) / 6 + 10 * (5.5 - Math.floor(i / 6)) / 6));
});

Deno.test("a PNG is upright and true to scale, and marks holes and NaN", async () => {
  const mesh = withHole(boxMesh([8, 4], 1, [4, 1]), (x) => x > 1 && x < 2);
  const snapshot = snapshotOf(mesh, { q: (x, y) => x > 3.9 ? NaN : y > 0.5 ? 3e-12 : 1e-12 });
  const svg = await fieldPictureSvg(snapshot, { field: "q" });
  const [left, top, width, height] = svg.match(/<image x="(\d+)" y="(\d+)" width="(\d+)" height="(\d+)"/)!.slice(1)
    .map((units) => 2 * Number(units));
  assert.equal(width, 4 * height);
  const picture = pixelsOf(await fieldPicture(snapshot, { field: "q" }));
  const at = (x: number, y: number): number[] => picture.at(left + width * x / 4, top + height * (1 - y));
  assert.deepEqual([at(0.5, 0.1), at(0.5, 0.9)], VIRIDIS_ENDS);
  assert.deepEqual([at(1.5, 0.5), at(3.9, 0.5)], [[214, 224, 235], [255, 0, 255]]);
  for (const label of ["q at t = 0.25", "3.0×10⁻¹²", "not finite"]) assert.ok(textsOf(svg).includes(label), label);
  // Without its font the renderer would leave text out and say nothing.
  assert.ok([...Array(picture.width).keys()].some((x) => picture.at(x, 42)[0] < 100));
});

Deno.test("a constant field has one colour, and schlieren is grey", async () => {
  const snapshot = snapshotOf(boxMesh([4, 2], 1, [8, 1]), { rho: (x) => 1e6 + 1e-10 * x });
  const { width, at } = embeddedPixels(await fieldPictureSvg(snapshot, { field: "rho" }));
  assert.equal(new Set(Array.from({ length: width }, (_, x) => at(x, 9).join())).size, 1);
  assert.deepEqual(embeddedPixels(await fieldPictureSvg(snapshot, { field: "schlieren" })).at(9, 9), [255, 255, 255]);
});

Deno.test("the colours span what the window shows, even inside one cell", async () => {
  const snapshot = snapshotOf(boxMesh([2, 2]), { q: (x) => x });
  const { width, at } = embeddedPixels(
    await fieldPictureSvg(snapshot, { field: "q", window: { x: [0.2, 0.3], y: [0.1, 0.11] } }),
  );
  assert.deepEqual([at(0, 0), at(width - 1, 0)], VIRIDIS_ENDS);
});

Deno.test("a 3D picture is a labelled slice, with the lines of the field in its plane", async () => {
  const snapshot = snapshotOf(boxMesh([2, 2, 2], 1, [1, 8, 1]), { q: (_, __, z) => z, B: () => [0, 0, 1] });
  const svg = await fieldPictureSvg(snapshot, {
    field: "q",
    slice: { axis: "x" },
    fieldLines: true,
    range: [0.2, 0.8],
  });
  const { height, at } = embeddedPixels(svg);
  assert.deepEqual([at(0, height - 9), at(0, 9)], VIRIDIS_ENDS);
  for (const label of ["q at t = 0.25, x = 0.5", "y", "z"]) assert.ok(textsOf(svg).includes(label), label);
  assert.ok(svg.match(/aria-label="line"/g)!.length > 20);
});

Deno.test("intervals and strips become line plots through their nodes", async () => {
  for (const mesh of [boxMesh([5], 3), boxMesh([5, 1], 3)]) {
    const svg = await fieldPictureSvg(snapshotOf(mesh, { q: (x) => x * x }), { field: "q" });
    assert.equal(svg.match(/aria-label="line".*?<path d="([^"]*)/)![1].split("L").length, 16);
  }
});

Deno.test("a title stays text, and bad options are refused with their cause", async () => {
  const snapshot = snapshotOf(boxMesh([2, 2], 1, [8, 1]), { q: (x) => x });
  const svg = await fieldPictureSvg(snapshot, { field: "q", title: "<b>&\0" });
  assert.ok(textsOf(svg).includes("&lt;b&gt;&amp;␀"));
  await assert.rejects(fieldPicture(snapshot, { field: "rho" }), /Unknown field "rho"/);
  await assert.rejects(fieldPicture(snapshot, { field: "q", range: [1, 1] }), /low below high/);
  await assert.rejects(fieldPicture(snapshot, { field: "q", slice: { axis: "x" } }), /needs a 3D mesh/);
  await assert.rejects(fieldPicture(snapshot, { field: "q", window: { x: [20, 29], y: [0, 1] } }), /misses the mesh/);
});
