import assert from "node:assert/strict";
import { join } from "node:path";
import { compare } from "../../mod.ts";
import type { ReportVariant } from "../../view/report/report_data.ts";
import { reportHtml } from "../../view/report/report_html.ts";
import { testInFolder } from "../driver/trials.ts";
import { gradedMesh } from "../view/derived/graded.ts";
import { boxMesh } from "../view/derived/synthetic.ts";
import {
  cubeMesh,
  type Formula,
  gridMesh,
  intervalMesh,
  movingVariant,
  sampleVariant,
} from "../view/report/sample_runs.ts";
import { type OpenReport, openReport } from "./report_browser.ts";

// Viridis at 0, 1/4, 1/2 and 3/4; and the diverging scale's ends.
const [PURPLE, INDIGO, TEAL, GREEN] = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98]];
const [DARK_BLUE, DARK_RED, MAGENTA] = [[5, 48, 97], [103, 0, 31], [255, 0, 255]];

async function show(variants: ReportVariant[], { title = "Test", webGl = true } = {}): Promise<OpenReport> {
  const folder = await Deno.makeTempDir(), path = join(folder, "report.html");
  try {
    await Deno.writeTextFile(path, await reportHtml({ title, variants }));
    return await openReport(path, { webGl });
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Places in a panel are shares of its width and height, from its lower left corner. */
async function assertColour(report: OpenReport, panel: number, [x, y]: number[], expected: number[]): Promise<void> {
  await report.settled();
  const actual: number[] = await report.page.evaluate(`{
    const canvas = document.querySelectorAll(".picture")[${panel}];
    [...canvas.getContext("2d").getImageData(${x} * canvas.width, ${1 - y} * canvas.height, 1, 1).data];
  }`);
  assert.ok(expected.every((channel, at) => Math.abs(actual[at] - channel) <= 8), `${actual} is not ${expected}`);
}

async function pointAt(report: OpenReport, [x, y]: number[], selector = ".overlay"): Promise<void> {
  const box = (await report.page.locator(selector).first().boundingBox())!;
  await report.page.mouse.move(box.x + x * box.width, box.y + (1 - y) * box.height);
  await report.settled();
}

async function drag(report: OpenReport, from: number[], to: number[], selector?: string): Promise<void> {
  await pointAt(report, from, selector);
  await report.page.mouse.down();
  await pointAt(report, to, selector);
  await report.page.mouse.up();
}

async function assertValues(report: OpenReport, place: number[], expected: number[], within = 0.01): Promise<void> {
  await report.settled();
  await pointAt(report, place);
  const texts = await report.page.locator(".panel output").allTextContents();
  const values = texts.filter(Boolean).map((text) => Number(text.replace("−", "-")));
  assert.equal(values.length, expected.length, `${texts}`);
  assert.ok(expected.every((value, at) => Math.abs(values[at] - value) <= within), `${texts} is not ${expected}`);
}

async function textOf(report: OpenReport, selector: string): Promise<string> {
  await report.settled();
  return (await report.page.locator(selector).allTextContents()).join("|");
}

Deno.test("a comparison on different meshes can be explored", async (test) => {
  const fields = (shift: number): Record<string, Formula> => ({
    rho: ([x], t) => x * t + shift,
    u: ([x, y]) => [y, -x],
  });
  const history = { t: [0, 1], mass: [1, 1 + 1e-15], divergence: [0, 1e-3] };
  const hostile = "</script><img src=x onerror=alert(1)>";
  await using report = await show(
    [
      { ...await sampleVariant("fine", gridMesh(12), [0, 0.5, 1], fields(0)), figures: { error: 0.01, seconds: 9 } },
      { ...await sampleVariant("coarse", gridMesh(5), [0, 0.5, 1], fields(1)), figures: { error: 0.04, seconds: 2 } },
      { label: hostile, status: "failed" as const, reason: hostile, frames: [], figures: { minPressure: NaN } },
    ].map((variant) => ({ ...variant, history, configuration: { name: variant.label } })),
    { title: hostile },
  );
  const { page } = report;

  await test.step("one colour scale spans both runs, and the pointer reads both", async () => {
    await assertColour(report, 0, [0.5, 0.8], INDIGO);
    await assertColour(report, 1, [0.5, 0.8], GREEN);
    assert.equal(await page.getAttribute("#colour-bar", "aria-label"), "Colour scale from 0 to 2");
    await assertValues(report, [0.3, 0.8], [0.3, 1.3]);
  });

  await test.step("the table and plots show every run, and names stay text", async () => {
    assert.equal(await textOf(report, "h1"), hostile);
    assert.equal(await textOf(report, ".reason"), hostile);
    assert.equal(await textOf(report, ".remark:not(:empty)"), `Failed: ${hostile}`);
    assert.equal(await page.locator("img").count(), 0);
    assert.equal(await textOf(report, ".best"), "1.00e-2|2.00");
    assert.equal(await page.locator("#cost circle").count(), 2);
    assert.equal(await textOf(report, "#history figcaption"), "mass, change from 1|divergence");
    assert.equal(await page.locator('#history [aria-label="line"] path').count(), 6);
  });

  await test.step("the time and the field change", async () => {
    await page.check("#hold");
    await page.fill("#time", "1");
    await assertValues(report, [0.3, 0.8], [0.15, 1.15]);
    await assertColour(report, 0, [0.99, 0.8], INDIGO);
    await page.uncheck("#hold");
    await page.selectOption("#field", "ux");
    await assertColour(report, 1, [0.5, 0.25], INDIGO);
    await assertColour(report, 1, [0.5, 0.75], GREEN);
    await page.selectOption("#field", "speed");
    await assertValues(report, [0.6, 0.8], [1, 1]);
    const played = await page.evaluate(`new Promise((resolve) => {
      const clock = document.getElementById("clock"), play = document.getElementById("play"), seen = [];
      new MutationObserver(() => seen.push(clock.textContent) === 3 && resolve(seen)).observe(clock, { childList: true });
      play.click();
    })`);
    assert.deepEqual(played, ["t = 1", "t = 0", "t = 0.5"]);
    await page.click('#play:text-is("Pause")');
    await page.fill("#time", "2");
    await page.selectOption("#field", "rho");
  });

  await test.step("the colours can follow the logarithm", async () => {
    // The scale then spans the 21 factors of two from the frames' rounding to 2. At 0.125 it is 0.81 of the way up.
    await page.check("#log");
    await assertColour(report, 0, [0.125, 0.8], [122, 209, 81]);
    await page.uncheck("#log");
    await assertColour(report, 0, [0.5, 0.8], INDIGO);
  });

  await test.step("zoom and pan act on all panels", async () => {
    await pointAt(report, [0.5, 0.8]);
    await page.mouse.wheel(0, -500 * Math.log(2));
    await assertValues(report, [0.9, 0.8], [0.7, 1.7]);
    await drag(report, [0.5, 0.8], [0.9, 0.8]);
    await assertValues(report, [0.9, 0.8], [0.5, 1.5]);
    await assertColour(report, 1, [0.9, 0.8], GREEN);
    await page.locator(".overlay").first().dblclick();
    await assertValues(report, [0.9, 0.8], [0.9, 1.9]);
  });

  await test.step("the slice line moves", async () => {
    assert.equal(await page.locator('#slice [aria-label="line"] path').count(), 2);
    await drag(report, [0.5, 0.5], [0.5, 0.255]);
    assert.match(await textOf(report, "#slice h2"), /^rho from \(0, 0\.25\d*\) to \(1, 0\.25\d*\)$/);
    await page.click("text=Diagonal");
    assert.match(await textOf(report, "#slice svg"), /distance/);
    await page.locator("h1").scrollIntoViewIfNeeded();
  });

  await test.step("the difference view subtracts the baseline across meshes", async () => {
    await page.selectOption("#baseline", "fine");
    await assertColour(report, 0, [0.3, 0.8], DARK_RED);
    await assertValues(report, [0.3, 0.8], [1], 1e-5);
    await page.selectOption("#baseline", "coarse");
    await assertColour(report, 0, [0.995, 0.3], DARK_BLUE);
    await page.selectOption("#baseline", "none");
  });

  await test.step("a run that is switched off leaves the scale", async () => {
    await page.click("#legend >> text=coarse");
    await assertColour(report, 0, [0.5, 0.8], TEAL);
  });
  assert.deepEqual(report.problems, []);
});

Deno.test("tiny values, far coordinates, constants, NaN and a run that broke off are drawn", async () => {
  const mesh = gridMesh(10, 10, [0.5, 0.5], [1e6, 1e6]);
  const fields: Record<string, Formula> = { rho: ([x]) => 2e-12 * (x - 1e6), p: () => 3 };
  const broken = await sampleVariant("broken", mesh, [0, 0.4], { rho: ([x]) => x < 1e6 + 0.2 ? NaN : -1e30 });
  await using report = await show([await sampleVariant("sound", mesh, [0, 1], fields), {
    ...broken,
    status: "failed",
  }]);
  await assertColour(report, 0, [0.25, 0.8], INDIGO);
  await assertColour(report, 1, [0.1, 0.8], MAGENTA);
  await assertColour(report, 1, [0.9, 0.8], PURPLE);
  assert.equal(await textOf(report, ".stale .remark"), "Shown at t = 0.4. Failed.");
  await report.page.selectOption("#field", "p");
  await assertColour(report, 0, [0.25, 0.8], TEAL);
  await assertValues(report, [0.25, 0.8], [3], 0);
  assert.match(await textOf(report, ".remark"), /no field p/);
  await report.page.selectOption("#field", "rho");
  await report.page.click("#legend >> text=broken");
  await assertValues(report, [0.25, 0.8], [2.5e-13], 1e-14);
  assert.deepEqual(report.problems, []);
});

Deno.test("an interval and a strip are line plots that zoom and show values", async () => {
  const fields: Record<string, Formula> = { rho: ([x]) => x, p: () => 1 };
  await using report = await show([
    await sampleVariant("interval", intervalMesh(20), [0, 1], fields),
    await sampleVariant("strip", gridMesh(7, 1, [1, 0.1]), [0, 1], { ...fields, rho: ([x]) => x + 2 }),
  ]);
  assert.equal(await report.page.locator(".panel").count(), 0);
  assert.equal(await report.page.locator('#line-plot [aria-label="line"] path').count(), 2);
  const xTicks = (): Promise<string> => textOf(report, '#line-plot [aria-label="x-axis tick label"] text');
  assert.match(await xTicks(), /^0\|.*\|1$/);
  await pointAt(report, [0.5, 0.5], "#line-plot");
  await report.page.mouse.wheel(0, -1200);
  assert.match(await xTicks(), /^0\.4\d*\|.*\|0\.5\d*$/);
  await drag(report, [0.9, 0.5], [0.1, 0.5], "#line-plot");
  assert.match(await xTicks(), /^0\.5\d*\|.*\|0\.[56]\d*$/);
  await report.page.selectOption("#baseline", "interval");
  await report.settled();
  await pointAt(report, [0.5, 0.55], "#line-plot");
  assert.match(await textOf(report, '#line-plot [aria-label="tip"]'), /strip.*x = 0\.5\d+\D*2$/);
  assert.deepEqual(report.problems, []);
});

Deno.test("a 3D run shows its middle plane, and without WebGL the page says so and still reads values", async () => {
  const cube = await sampleVariant("cube", cubeMesh(), [1], { rho: ([x, , z]) => x + 4 * z });
  await using report = await show([cube], { webGl: false });
  assert.match(await textOf(report, "header p"), /slice at z = 0\.5/);
  assert.match(await textOf(report, "[role=alert]"), /no WebGL/);
  await assertValues(report, [0.25, 0.8], [2.25]);
  assert.deepEqual(report.problems, []);
});

Deno.test("a run that failed before its first frame still gets a page", async () => {
  await using report = await show([
    { label: "none", status: "failed", reason: "NaN in step 1", frames: [], history: {}, figures: {} },
  ]);
  assert.match(await textOf(report, "main"), /no fields were stored.*NaN in step 1/);
  assert.deepEqual(report.problems, []);
});

testInFolder("the report of a real comparison shows the solver's values, and the variant that failed", async (out) => {
  const faulty = join(import.meta.dirname!, "../driver/study/faulty_viscosity.ts");
  const { variants } = await compare("orszag-tang", { viscosity: ["residual", "first-order", faulty], nodes: 32, out });
  await using report = await openReport(join(out, "report.html"));
  const { page } = report;
  assert.equal(await textOf(report, "header p"), "3 variants, 1 failed · to t = 0.5");
  assert.match(await textOf(report, ".reason"), /out of order/);
  assert.equal(await page.locator("#results tbody th").count(), 3);
  await page.locator("#legend label").last().click();

  // The centre is a node and a stagnation point, where the pressure is flat.
  const atCentre = variants.slice(0, 2).map(({ points, fields }) => {
    const nodes = Array.from({ length: points!.shape[0] }, (_, node) => node);
    return fields!.p.get(nodes.find((node) => points!.get(node, 0) === 0.5 && points!.get(node, 1) === 0.5)!);
  });
  await page.selectOption("#field", "p");
  await assertValues(report, [0.5, 0.5], atCentre, 0.005);
  await page.fill("#time", "0");
  await page.selectOption("#field", "ux");
  await assertValues(report, [0.3, 0.25], [-1, -1]);
  await assertColour(report, 0, [0.3, 0.25], PURPLE);
  await assertColour(report, 1, [0.3, 7 / 12], GREEN);
  assert.deepEqual(report.problems, []);
});

Deno.test("a run that changes its mesh is drawn on each frame's own", async () => {
  const fields: Record<string, Formula> = { rho: ([x], t) => x * x + t };
  const [early, late] = [
    await sampleVariant("run", gridMesh(2), [0], fields),
    await sampleVariant("run", gridMesh(10), [1], fields),
  ];
  const frames = [...early.frames, { ...late.frames[0], mesh: 0 }];
  await using report = await show([{ ...early, laterMeshes: [late.mesh!], frames }]);
  await assertValues(report, [0.3, 0.8], [1.09]);
  await assertColour(report, 0, [Math.SQRT1_2, 0.5], TEAL);
  await report.page.fill("#time", "0");
  await assertValues(report, [0.3, 0.8], [0.15]);
  await assertColour(report, 0, [0.5, 0.5], INDIGO);
  assert.deepEqual(report.problems, []);
});

/** How many lines cross a panel at some height, away from its sides. Its field must be constant. */
async function linesAcross(report: OpenReport, panel: number, height: number): Promise<number> {
  await report.settled();
  const reds: number[] = await report.page.evaluate(`{
    const canvas = document.querySelectorAll(".picture")[${panel}];
    const { data } = canvas.getContext("2d").getImageData(4, ${1 - height} * canvas.height, canvas.width - 8, 1);
    [...data.filter((_, at) => at % 4 === 0)];
  }`);
  const isLine = reds.map((red) => Math.abs(red - reds[0]) > 30);
  return isLine.filter((here, at) => here && !isLine[at - 1]).length;
}

Deno.test("the mesh control shows the elements of each run's frame, and follows time, zoom and differences", async () => {
  const fields = { rho: () => 1 };
  await using report = await show([
    await movingVariant("moving", (time) => boxMesh([2 + time, 2], 3), [0, 1, 2], fields),
    await sampleVariant("solid", boxMesh([2, 2, 2], 2), [0, 1, 2], fields),
  ]);
  const lines = async (): Promise<number[]> => [await linesAcross(report, 0, 0.3), await linesAcross(report, 1, 0.3)];
  assert.deepEqual(await lines(), [0, 0]);
  await report.page.check("#mesh");
  assert.deepEqual(await lines(), [7, 3]);
  await report.page.fill("#time", "1");
  assert.deepEqual(await lines(), [5, 3]);
  await assertColour(report, 0, [0.1, 0.3], TEAL);
  await pointAt(report, [0.5, 0.3]);
  await report.page.mouse.wheel(0, -500 * Math.log(4));
  assert.deepEqual(await lines(), [1, 1]);
  await report.page.selectOption("#baseline", "solid");
  assert.equal(await linesAcross(report, 0, 0.3), 1);
  await report.page.uncheck("#mesh");
  assert.equal(await linesAcross(report, 0, 0.3), 0);
  assert.deepEqual(report.problems, []);
});

Deno.test("the mesh shows without WebGL, and a record that lacks the elements shows none", async () => {
  const run = await sampleVariant("run", boxMesh([3, 3], 2), [0], { rho: () => 1 });
  const released = { ...run, label: "released", mesh: { ...run.mesh!, elementOfCell: undefined } };
  await using report = await show([run, released], { webGl: false });
  await report.page.check("#mesh");
  assert.deepEqual([await linesAcross(report, 0, 0.2), await linesAcross(report, 1, 0.2)], [5, 0]);
  assert.deepEqual(report.problems, []);
});

Deno.test("in 1D each run has a row of marks, and a peak that is narrower than a pixel keeps its height", async () => {
  const line = intervalMesh(4), spike = { ...line, points: Float64Array.of(0, 0.30001, 0.30002, 0.30003, 1) };
  await using report = await show([
    await movingVariant("moving", (time) => boxMesh([5 + time], 2), [0, 1], { rho: () => 0 }),
    await sampleVariant("spike", spike, [0, 1], { rho: ([x]) => x === 0.30002 ? 50 : 0 }),
  ]);
  async function marks(): Promise<number[]> {
    await report.settled();
    return report.page.locator('#line-plot [aria-label="rule"]').evaluateAll((rows) =>
      rows.map((row) => row.children.length)
    );
  }
  assert.match(await textOf(report, '#line-plot [aria-label="y-axis tick label"] text'), /\|50$/);
  assert.deepEqual(await marks(), []);
  await report.page.check("#mesh");
  assert.deepEqual(await marks(), [7, 3]);
  await report.page.fill("#time", "0");
  assert.deepEqual(await marks(), [6, 3]);
  assert.deepEqual(report.problems, []);
});

Deno.test("runs that are refined in different places along slanted walls can be subtracted everywhere", async () => {
  const runs = [0.2, 0.7].map((front, k) => {
    const mesh = gradedMesh(1, 6, (x) => x - front);
    const points = mesh.points.map((place, at) => at % 2 ? place + 0.3 * mesh.points[at - 1] : place);
    return sampleVariant(`run ${k}`, { ...mesh, points }, [0], { rho: ([x, y]) => x + y + k });
  });
  await using report = await show(await Promise.all(runs));
  await report.page.selectOption("#baseline", "run 0");
  assert.doesNotMatch(await textOf(report, "#fields .hint"), /NaN/);
  await assertValues(report, [0.7, 0.6], [1], 1e-5);
  assert.deepEqual(report.problems, []);
});

testInFolder(
  "a comparison with an adaptive run shows its mesh, its nodes over time, its cost and its settings",
  async (out) => {
    const { variants } = await compare("sod", { nodes: 20, adapt: [0, 2], jobs: 1, threads: 1, out });
    const [adaptive, fixed] = variants.map(({ summary }) => summary!);
    await using report = await openReport(join(out, "report.html"));
    assert.match(await textOf(report, "#results thead th"), /\|Nodes at the end\|Steps\|Node-steps\|/);
    const costs = [adaptive.nodeSteps!, fixed.nodes * fixed.steps].map((count) => count.toLocaleString("en"));
    assert.equal(await textOf(report, "#results td:nth-last-child(2)"), costs.join("|"));
    assert.match(await textOf(report, "#history figcaption"), /\|nodes\|/);
    assert.match(await textOf(report, "#configuration thead th"), /\|adapt\|indicator$/);
    assert.match(await textOf(report, "#configuration td"), /\b2\|error\|.*–\|–$/);
    await report.page.check("#mesh");
    await report.settled();
    const marks = await report.page.locator('#line-plot [aria-label="rule"]').evaluateAll((rows) =>
      rows.map((row) => row.children.length)
    );
    assert.ok(marks[0] > 30 && marks[0] <= 81 && marks[1] === 21, `${marks}`);
    assert.deepEqual(report.problems, []);
  },
);
