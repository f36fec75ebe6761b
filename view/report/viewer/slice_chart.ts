/// <reference lib="dom" />
import { elementEnds } from "../../derived/elements.ts";
import type { Interval } from "../../derived/geometry.ts";
import { withExtremes } from "../../derived/line_cut.ts";
import { visibleMarks } from "../../figures/mesh_ink.ts";
import { extentForScale, type Layer } from "./layers.ts";
import { lineChart } from "./line_chart.ts";
import { drawableRange, jointExtent } from "./numbers.ts";
import { valueAt } from "./runs.ts";
import type { State } from "./state.ts";

const SAMPLES_PER_PIXEL = 1.5;

/**
 * The layers along a line, overlaid: against x or y if it runs along an axis, else against distance. For intervals and
 * strips, `marksElements` shows where the elements end.
 */
export function sliceChart(
  layers: readonly Layer[],
  [start, end]: State["line"],
  size: [number, number],
  marksElements = false,
): Element {
  const along = start[1] === end[1] ? 0 : start[0] === end[0] ? 1 : undefined;
  const [first, last]: Interval = along === undefined
    ? [0, Math.hypot(end[0] - start[0], end[1] - start[1])]
    : [start[along], end[along]];
  const steps = Math.ceil(SAMPLES_PER_PIXEL * size[0]);
  const sampled = layers.flatMap((layer) => {
    if (!layer.values) return [];
    const even = new Float64Array(steps + 1).map((_, step) => {
      const [x, y] = start.map((from, axis) => from + step / steps * (end[axis] - from));
      return valueAt(layer.mesh!, layer.values!, [x, y]) ?? NaN;
    });
    const samples = withExtremes(even, layer.mesh!, layer.values, [start, end]);
    return [{ ...layer, samples, values: Float64Array.from(samples, ([, value]) => value) }];
  });
  const curves = sampled.map(({ run, mesh, samples, stale, resolution }) => ({
    run,
    resolution,
    dashed: stale,
    points: samples.map(([share, value]) => [first + share * (last - first), value] as const),
    marks: marksElements && mesh?.elementOfCell
      ? visibleMarks(elementEnds(mesh, mesh.elementOfCell, along!), [first, last], size[0])
      : undefined,
  }));
  return lineChart(curves, {
    size,
    xLabel: along === undefined ? "distance" : "xy"[along],
    x: drawableRange(jointExtent([[first, last]])),
    y: drawableRange(extentForScale(sampled)),
  });
}
