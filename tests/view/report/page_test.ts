import assert from "node:assert/strict";
import { decodeFrame, decodeMesh } from "../../../view/report/decode.ts";
import { historyCurves } from "../../../view/report/history_curves.ts";
import type { ReportVariant } from "../../../view/report/report_data.ts";
import { reportHtml } from "../../../view/report/report_html.ts";
import { pageData } from "../../../view/report/page_data.ts";
import { fitToBudget } from "../../../view/report/size_budget.ts";
import { frameAt, timeline } from "../../../view/report/timeline.ts";
import { drawableRange, ticks } from "../../../view/report/viewer/numbers.ts";
import { gradedMesh } from "../derived/graded.ts";
import { gridMesh, movingVariant, sampleSnapshot, sampleVariant } from "./sample_runs.ts";

const noise = { rho: ([x, y]: number[], t: number): number => Math.sin(1e4 * (x + 1) * (y + 1) + t) };
const noisyRun = (size: number, times = [0, 1, 2, 3, 4]): Promise<ReportVariant> =>
  sampleVariant("noise", gridMesh(size), times, noise);

Deno.test("equal meshes are stored once", async () => {
  const page = pageData({ title: "", variants: [await noisyRun(4), await noisyRun(5), await noisyRun(4)] });
  assert.equal(page.meshes.length, 2);
  assert.deepEqual(page.variants.map(({ frames }) => frames[0].mesh), [0, 1, 0]);
});

Deno.test("variants that do not hold together are refused by name", async () => {
  const run = await noisyRun(4), other = await noisyRun(5);
  const pageOf = (change: Partial<ReportVariant>) => () => pageData({ title: "", variants: [{ ...run, ...change }] });
  assert.throws(pageOf({ mesh: undefined }), /"noise" has frames but no mesh/);
  assert.throws(pageOf({ mesh: other.mesh }), /has 25 points, its mesh 36/);
  assert.throws(pageOf({ history: { t: [0], mass: [1, 2] } }), /"mass" of "noise"/);
  assert.throws(() => pageData({ title: "", variants: [] }), /at least one variant/);
});

Deno.test("a page over its budget loses precision first, then frames, and says so", async () => {
  const page = pageData({ title: "", variants: [await noisyRun(40), await noisyRun(40)] });
  const size = JSON.stringify(page).length;
  assert.equal(await fitToBudget(page, 1.01 * size), page);

  const rounded = await fitToBudget(page, 0.7 * size), { frames } = rounded.variants[0];
  const { bits } = frames[0].fields[0].components[0];
  assert.ok(JSON.stringify(rounded).length <= 0.7 * size);
  assert.equal(frames.length, 5);
  assert.match(rounded.notes.join(), new RegExp(`rounded to ${bits} bits`));
  const { values } = (await decodeFrame(frames[0], await decodeMesh(rounded.meshes[0]))).fields[0];
  const exact = sampleSnapshot(gridMesh(40), 0, noise).fields[0].values;
  assert.ok(values.every((value, point) => Math.abs(value - exact[point]) < 1.1 / 2 ** bits));

  const thinned = await fitToBudget(page, 0.36 * size);
  assert.ok(JSON.stringify(thinned).length <= 0.36 * size);
  assert.deepEqual(thinned.variants.map(({ frames }) => frames.map(({ time }) => time)), [[0, 2, 4], [0, 2, 4]]);
  assert.match(thinned.notes.join(), /shows 3 of the 5 stored times/);

  assert.match((await fitToBudget(page, 100)).notes.join(), /shows 1 of the 5.*too large/);
});

Deno.test("where each frame has its own mesh, a frame that is given up takes its mesh along", async () => {
  const front = (time: number) => gradedMesh(1, 6, (x, y) => x + 0.3 * y - 0.3 - time / 10);
  const page = pageData({ title: "", variants: [await movingVariant("noise", front, [0, 1, 2, 3, 4], noise)] });
  const bytes = 0.9 * JSON.stringify(page.meshes).length, thinned = await fitToBudget(page, bytes);
  const { frames } = thinned.variants[0];
  assert.ok(JSON.stringify(thinned).length <= bytes && frames.length > 1);
  assert.equal(thinned.meshes.length, frames.length);
  for (const frame of frames) {
    const { mesh, fields } = await decodeFrame(frame, await decodeMesh(thinned.meshes[frame.mesh!]));
    const exact = sampleSnapshot(front(frame.time), frame.time, noise);
    assert.ok(mesh.points.every((place, k) => Math.abs(place - exact.mesh.points[k]) < 1e-8));
    assert.ok(fields[0].values.every((value, point) => Math.abs(value - exact.fields[0].values[point]) < 0.01));
  }
});

Deno.test("a thinned history keeps its ends and a one-step spike", () => {
  const t = Array.from({ length: 50_000 }, (_, step) => step);
  const { p } = historyCurves({ label: "", history: { t, p: t.map((step) => step === 12_345 ? -7 : step) } });
  assert.ok(p.length < 410);
  assert.deepEqual([p[0], p.find(([time]) => time === 12_345), p.at(-1)], [[0, 0], [12_345, -7], [49_999, 49_999]]);
});

Deno.test("the slider skips the time at which one run failed, and merges times equal to round-off", () => {
  const run = (status: string, ...times: number[]) => ({ status, frames: times.map((time) => ({ time })) });
  const failed = run("failed", 0, 0.1 + 0.2, 0.37);
  assert.deepEqual(timeline([run("finished", 0, 0.3, 0.6), failed]), [0, 0.3, 0.6]);
  assert.equal(timeline([failed]).at(-1), 0.37);
  assert.deepEqual([0.3, 0.6].map((time) => frameAt(failed.frames, time)), failed.frames.slice(1));
});

Deno.test("tick labels are short and distinct at any magnitude", () => {
  const labels = (low: number, high: number): string[] => ticks(drawableRange([low, high]), 2).map(({ text }) => text);
  assert.deepEqual(labels(-1e-12, 1e-12), ["−1e-12", "0", "1e-12"]);
  assert.deepEqual(labels(0, 1e6), ["0", "5e5", "1e6"]);
  assert.deepEqual(labels(1, 1.00002), ["1", "1.00001", "1.00002"]);
  assert.deepEqual(labels(0, 0), ["−1", "0", "1"]);
});

Deno.test("the page holds its viewer and licences, and a user's text cannot end an element", async () => {
  const text = "</script></title><!--<script>alert(1)//";
  const variant = { ...await noisyRun(3), label: text, reason: text, configuration: { [text]: text } };
  const html = await reportHtml({ title: text, errorLabel: text, variants: [variant] });
  assert.deepEqual(html.match(/<\/script|<\/title|<!--/gi), ["</title", "</script", "</script"]);
  assert.equal(JSON.parse(html.match(/json">(.*?)<\/script>/)![1]).variants[0].label, text);
  assert.match(html, /== @kitware\/vtk\.js ==\s+Copyright/);
  assert.match(html, /== @observablehq\/plot ==\s+Copyright/);
});
