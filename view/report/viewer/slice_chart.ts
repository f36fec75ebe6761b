/// <reference lib="dom" />
import type { Interval } from "../../derived/geometry.ts";
import { extentForScale, type Layer } from "./layers.ts";
import { lineChart } from "./line_chart.ts";
import { drawableRange, jointExtent } from "./numbers.ts";
import { valueAt } from "./runs.ts";
import type { State } from "./state.ts";

const SAMPLES_PER_PIXEL = 1.5;

/** The layers along a line, overlaid: against x or y if it runs along an axis, else against distance. */
export function sliceChart(layers: readonly Layer[], [start, end]: State["line"], size: [number, number]): Element {
  const along = start[1] === end[1] ? 0 : start[0] === end[0] ? 1 : undefined;
  const [first, last]: Interval = along === undefined
    ? [0, Math.hypot(end[0] - start[0], end[1] - start[1])]
    : [start[along], end[along]];
  const steps = Math.ceil(SAMPLES_PER_PIXEL * size[0]);
  const sampled = layers.flatMap((layer) => {
    if (!layer.values) return [];
    const values = new Float64Array(steps + 1).map((_, step) => {
      const [x, y] = start.map((from, axis) => from + step / steps * (end[axis] - from));
      return valueAt(layer.mesh!, layer.values!, [x, y]) ?? NaN;
    });
    return [{ ...layer, values }];
  });
  const curves = sampled.map(({ run, values, stale, resolution }) => ({
    run,
    resolution,
    dashed: stale,
    points: Array.from(values, (value, step) => [first + step / steps * (last - first), value] as const),
  }));
  return lineChart(curves, {
    size,
    xLabel: along === undefined ? "distance" : "xy"[along],
    x: drawableRange(jointExtent([[first, last]])),
    y: drawableRange(extentForScale(sampled)),
  });
}
