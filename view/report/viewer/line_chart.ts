/// <reference lib="dom" />
import { line, plot, pointer, ruleX, type ScaleOptions, tip } from "@observablehq/plot";
import type { Interval } from "../../derived/geometry.ts";
import { formatNumber, formatTo, ticks } from "./numbers.ts";
import type { Run } from "./runs.ts";

/** The look that all charts share. */
export const CHART_STYLE = { fontSize: "12px", color: "#475266", overflow: "visible" };
/** The room beside a chart's frame, in pixels. */
export const CHART_MARGINS = { marginLeft: 62, marginRight: 16, marginTop: 10, marginBottom: 40 };
const MARK_HEIGHT = 9;

/** One run's line. A value of NaN leaves a gap. */
export interface Curve {
  /** Whose it is. */
  readonly run: Run;
  /** Pairs of x and y. */
  readonly points: readonly (readonly [number, number])[];
  /** Digits below this are rounding. */
  readonly resolution?: number;
  /** Marks a curve from an earlier time. */
  readonly dashed?: boolean;
  /** Values of x to mark in a row of its own, along the lower side. */
  readonly marks?: readonly number[];
}

/** A chart's size and axes. */
export interface ChartFrame {
  /** In pixels. */
  readonly size: readonly [number, number];
  /** The name of the horizontal axis. */
  readonly xLabel: string;
  /** The horizontal extent. */
  readonly x: Interval;
  /** The vertical extent. */
  readonly y: Interval;
  /** Whether the vertical axis is logarithmic. */
  readonly logarithmic?: boolean;
}

/** An axis with round ticks that read well at any magnitude, and a little room at its ends if `padded`. */
export function axis(range: Interval, count: number, logarithmic: boolean, padded: boolean): ScaleOptions {
  const [low, high] = logarithmic ? range.map(Math.log10) : range, room = padded ? 0.06 * (high - low) : 0;
  const domain: Interval = [low - room, high + room];
  if (logarithmic) {
    const decades = ticks(domain, Math.min(count, high - low)).map(({ value }) => 10 ** value);
    const tickFormat = (value: number): string => formatNumber(value, 2);
    return { type: "log", domain: domain.map((end) => 10 ** end), ticks: decades, tickFormat, grid: true };
  }
  const labels = new Map(ticks(domain, count).map(({ value, text }) => [value, text]));
  return { type: "linear", domain, ticks: [...labels.keys()], tickFormat: (value) => labels.get(value), grid: true };
}

/** The curves overlaid, with the nearest value shown at the pointer. */
export function lineChart(curves: readonly Curve[], { size, xLabel, x, y, logarithmic }: ChartFrame): Element {
  const samples = curves.flatMap(({ run, points, resolution = 0 }) =>
    points.map(([x, y]) => ({ run, x, y, resolution }))
  );
  const describe = (sample: typeof samples[number]): string =>
    `${sample.run.label}\n${xLabel} = ${formatTo(sample.x, (x[1] - x[0]) / 1000)}\n` +
    (logarithmic ? formatNumber(sample.y) : formatTo(sample.y, Math.max(5 * sample.resolution, (y[1] - y[0]) / 1000)));
  // SVG cannot hold the coordinates of a value that is far off the chart.
  const reach = 100 * (y[1] - y[0]);
  const height = ([, value]: Curve["points"][number]): number => Math.min(y[1] + reach, Math.max(y[0] - reach, value));
  const marked = curves.filter(({ marks }) => marks), rowsHeight = marked.length * (MARK_HEIGHT + 2);
  const frameHeight = size[1] - CHART_MARGINS.marginTop - CHART_MARGINS.marginBottom;
  return plot({
    width: size[0],
    height: size[1],
    ...CHART_MARGINS,
    style: CHART_STYLE,
    x: { ...axis(x, size[0] / 110, false, false), label: xLabel, labelAnchor: "center", labelArrow: "none" },
    y: { ...axis(y, size[1] / 55, logarithmic ?? false, true), label: null, insetBottom: rowsHeight },
    marks: [
      ...curves.map(({ run, points, dashed }) =>
        line(points, {
          x: ([x]) => x,
          y: height,
          stroke: run.colour,
          strokeWidth: 1.7,
          strokeDasharray: dashed ? "4 4" : undefined,
          clip: true,
        })
      ),
      ...marked.map(({ run, marks }, row) => {
        const insetTop = frameHeight - rowsHeight + row * (MARK_HEIGHT + 2);
        return ruleX(marks, { stroke: run.colour, insetTop, insetBottom: frameHeight - insetTop - MARK_HEIGHT });
      }),
      tip(samples, pointer({ x: "x", y: "y", title: describe })),
    ],
  });
}
