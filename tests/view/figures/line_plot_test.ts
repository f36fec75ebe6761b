import assert from "node:assert/strict";
import { linePlot, linePlotSvg } from "../../../view/figures/line_plot.ts";
import { assertClose } from "../derived/synthetic.ts";
import { pixelsOf, textsOf } from "./inspect.ts";

const logAxes = { x: { label: "nodes", log: true }, y: { label: "error", log: true } };

Deno.test("a power law is straight on log axes, and every tick has its label", async () => {
  const svg = await linePlotSvg({ ...logAxes, series: [{ name: "<P1>", x: [1e3, 8e3, 64e3], y: [1, 1e-2, 1e-4] }] });
  const [ax, ay, bx, by, cx, cy] = svg.match(/aria-label="line".*?<path d="M([^"]*)/)![1].split(/[L,]/).map(Number);
  assertClose([bx, by], [(ax + cx) / 2, (ay + cy) / 2], 0.01);
  assert.ok(ax < cx && ay < cy);
  for (const label of ["2000", "5000", "50000", "10⁻³", "&lt;P1&gt;"]) assert.ok(textsOf(svg).includes(label), label);
});

Deno.test("points that cannot be drawn are counted, even when that is all of them", async () => {
  for (const [y, count] of [[[1, 0, NaN, 2], 2], [[0, 0, -1, Infinity], 4]] as const) {
    const svg = await linePlotSvg({ ...logAxes, series: [{ name: "a", x: [1, 2, 3, 4], y }] });
    assert.ok(svg.includes(`Not drawn: ${count} of 4 points`));
    assert.doesNotMatch(svg, /NaN/);
  }
});

Deno.test("a series of one point shows in the PNG", async () => {
  const png = await linePlot({ x: { label: "t" }, y: { label: "q" }, series: [{ name: "", x: [0], y: [5] }] });
  const { width, at } = pixelsOf(png), middleRow = 2 * (16 + 190);
  assert.ok([...Array(width).keys()].some((x) => at(x, middleRow).join() === "0,114,178"));
});

Deno.test("impossible plots are refused with their cause", async () => {
  await assert.rejects(linePlot({ ...logAxes, series: [{ name: "a", x: [1, 2], y: [1] }] }), /"a" has 2 x and 1 y/);
  await assert.rejects(linePlot({ ...logAxes, y: { label: "e", log: true, range: [0, 1] }, series: [] }), /start at 0/);
});
