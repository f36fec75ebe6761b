import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { fieldPicture, fieldPictureSvg } from "../../../view/figures/field_picture.ts";
import { rasterise } from "../../../view/figures/raster.ts";
import { gradedMesh } from "../derived/graded.ts";
import { assertClose, boxMesh, snapshotOf, sum, withHole } from "../derived/synthetic.ts";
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

Deno.test("a sheet that is thinner than a pixel shows in each row with its true weight", () => {
  const { mesh, fields } = snapshotOf(gradedMesh(1, 7, (x) => x - 0.25, 0.02), { q: (x) => Number(x === 33 / 128) });
  const { values } = rasterise(mesh, fields[0].values, { x: [0, 1], y: [0, 1] }, 8, 8);
  assert.ok([0, 1, 2, 3, 4, 5, 6, 7].every((row) => Math.abs(values[8 * row + 2] - 8 / 128) < 0.002), `${values}`);
});

const ON_DARK = { field: "q", range: [0, 1], mesh: true } as const;

Deno.test("the mesh is drawn by its elements, in 2D and on a slice, and only if asked for", async () => {
  for (const boxes of [[2, 2], [2, 2, 2]]) {
    const snapshot = snapshotOf(boxMesh(boxes, 2), { q: () => 0 });
    const { width, at } = embeddedPixels(await fieldPictureSvg(snapshot, ON_DARK));
    const isInked = (x: number): boolean => at(x * width, 0.1 * width)[1] > 50;
    assert.deepEqual([0.25, 0.3, 0.4, 0.5, 0.75].map(isInked), [false, false, true, true, false]);
    const plain = embeddedPixels(await fieldPictureSvg(snapshot, { ...ON_DARK, mesh: false }));
    assert.deepEqual(plain.at(width / 2, 0.1 * width), VIRIDIS_ENDS[0]);
  }
});

Deno.test("the field shows through the smallest cells, whose lines a window brings out", async () => {
  const snapshot = snapshotOf(gradedMesh(1, 10, (x, y) => Math.hypot(x - 0.5, y - 0.5), 0.02), { q: () => 0 });
  async function greensInMiddle(reach: number): Promise<number[]> {
    const side = [0.5 - reach, 0.5 + reach] as const;
    const { width, at } = embeddedPixels(await fieldPictureSvg(snapshot, { ...ON_DARK, window: { x: side, y: side } }));
    return Array.from({ length: 400 }, (_, k) => at(width / 2 - 10 + k % 20, width / 2 - 10 + k / 20)[1] / 255);
  }
  const [far, near] = [await greensInMiddle(0.5), await greensInMiddle(0.01)];
  assert.ok(Math.abs(sum(far) / 400 - 0.16) < 0.02 && Math.max(...far) < 0.25);
  assert.ok(Math.min(...near) < 0.01 && Math.max(...near) > 0.6);
});

Deno.test("a line plot marks the ends of the elements in view, at most one to a pixel", async () => {
  async function marksOn(boxes: number[], degree: number, x: [number, number]): Promise<number> {
    const options = { field: "q", mesh: true, window: { x, y: [0, 1] } } as const;
    const svg = await fieldPictureSvg(snapshotOf(boxMesh(boxes, degree), { q: (x) => x }), options);
    return svg.match(/aria-label="rule".*?<\/g>/)![0].match(/<line/g)!.length;
  }
  assert.equal(await marksOn([5], 3, [0, 1]), 6);
  assert.equal(await marksOn([5, 1], 2, [0.1, 0.7]), 3);
  assert.equal(await marksOn([3000], 1, [0, 1]), 1121);
});
