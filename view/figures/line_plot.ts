import type { Markish } from "@observablehq/plot";
import { InputError } from "../../numerics/support/errors.ts";
import { checkOptions, type Rule, rules } from "../../numerics/support/options.ts";
import { finiteExtent, type Interval, intervalRule } from "../derived/geometry.ts";
import {
  BOTTOM_MARGIN,
  drawAxes,
  horizontalAxis,
  leftMargin,
  type PlotLibrary,
  verticalAxis,
  widestLabel,
} from "./axes.ts";
import { DASHES, legend, LINE_WIDTH, type Pen, penFor, type SeriesStyle } from "./legend.ts";
import { visibleMarks } from "./mesh_ink.ts";
import { svgToPng } from "./render.ts";
import { INK, PIXELS_PER_UNIT, svgDocument, text, titleText } from "./svg.ts";
import { drawableRange } from "./ticks.ts";

const FRAME = { width: 560, height: 380 };
/** The space between the data and the frame, as a fraction of the data's extent. */
const PADDING = 0.05;
const MARK_HEIGHT = 12;

/** One axis of a line plot. */
export interface PlotAxis {
  /** The quantity's name. */
  readonly label: string;
  /** Whether the axis is logarithmic. */
  readonly log?: boolean;
  /** The values at its ends. The default fits the data. */
  readonly range?: Interval;
}

/** One curve. It has gaps where a value is not finite, or not positive on a logarithmic axis; a note counts them. */
export interface Series {
  /** Its entry in the legend. An empty name has none. */
  readonly name: string;
  /** The horizontal coordinates, in drawing order. */
  readonly x: ArrayLike<number>;
  /** The vertical coordinates. */
  readonly y: ArrayLike<number>;
  /** The default is "line". */
  readonly style?: SeriesStyle;
}

/** What a line plot shows. */
export interface LinePlotOptions {
  /** The text above the plot. */
  readonly title?: string;
  /** The horizontal axis. */
  readonly x: PlotAxis;
  /** The vertical axis. */
  readonly y: PlotAxis;
  /** The curves. Later ones are drawn on top. */
  readonly series: readonly Series[];
  /** Rising horizontal coordinates, to be marked along the lower side of the frame. */
  readonly marks?: readonly number[];
}

interface Curve {
  readonly points: [number, number][];
  readonly pen: Pen;
}

/** A PNG of curves on linear or logarithmic axes, with a legend. */
export async function linePlot(options: LinePlotOptions): Promise<Uint8Array> {
  return svgToPng(await linePlotSvg(options));
}

/** The plot of `linePlot` as an SVG document. */
export async function linePlotSvg(options: LinePlotOptions): Promise<string> {
  checkPlot(options);
  const { title, series } = options;
  const curves = series.map((one, i) => ({
    points: drawablePoints(one, options),
    pen: penFor(i, one.style ?? "line"),
  }));
  const points = curves.flatMap((curve) => curve.points), [left, right] = options.x.range ?? [-Infinity, Infinity];
  const xRange = fittedRange(options.x, points.map(([x]) => x));
  const yRange = fittedRange(options.y, points.filter(([x]) => x >= left && x <= right).map(([, y]) => y));
  const x = horizontalAxis(options.x.label, xRange, FRAME.width, options.x.log);
  const y = verticalAxis(options.y.label, yRange, FRAME.height, options.y.log);

  const frame = { ...FRAME, left: leftMargin(x, y), top: title ? 42 : 16 };
  const width = frame.left + frame.width + Math.max(20, Math.ceil(widestLabel(x) / 2) + 4);
  const entries = series.map(({ name }, i) => ({ name, pen: curves[i].pen })).filter(({ name }) => name !== "");
  const key = legend(entries, { left: frame.left, top: frame.top + frame.height + BOTTOM_MARGIN, width: frame.width });
  const missing = points.filter(([x]) => Number.isNaN(x)).length;
  const reason = x.log || y.log ? "not finite, or not positive on a log axis" : "not finite";
  const note = `Not drawn: ${missing} of ${points.length} points (${reason})`;
  const axes = await drawAxes(frame, x, y, (Plot) => [
    Plot.gridX(x.major),
    Plot.gridY(y.major),
    options.marks &&
    Plot.ruleX(visibleMarks(options.marks, xRange, FRAME.width * PIXELS_PER_UNIT), {
      insetTop: FRAME.height - MARK_HEIGHT,
      stroke: INK,
      strokeWidth: 1 / PIXELS_PER_UNIT,
    }),
    ...curves.map((curve) => curveMarks(Plot, curve)),
  ]);
  return svgDocument(width, key.bottom + (missing ? 22 : 0), [
    axes,
    key.svg,
    title ? titleText(title, frame, width) : "",
    missing ? text(note, frame.left + frame.width / 2, key.bottom + 8, { size: 11 }) : "",
  ]);
}

function checkPlot(options: LinePlotOptions): void {
  const { anything, boolean, listOf, oneOf } = rules;
  const plotRules = {
    title: rules.text,
    x: anything,
    y: anything,
    series: listOf(anything),
    marks: listOf(rules.number),
  };
  checkOptions("linePlot", options, plotRules, ["x", "y", "series"]);
  for (const axis of [options.x, options.y]) {
    checkOptions("linePlot axis", axis, { label: rules.text, log: boolean, range: intervalRule }, ["label"]);
    if (axis.log && axis.range && axis.range[0] <= 0) {
      throw new InputError(`The logarithmic axis "${axis.label}" cannot start at ${axis.range[0]}.`);
    }
  }
  const list: Rule = {
    expected: "a list of numbers",
    accepts: (value) => Array.isArray(value) || ArrayBuffer.isView(value),
  };
  const seriesRules = { name: rules.text, x: list, y: list, style: oneOf("line", "dashed", "points", "line-points") };
  for (const series of options.series) {
    checkOptions("linePlot series", series, seriesRules, ["name", "x", "y"]);
    if (series.x.length !== series.y.length) {
      throw new InputError(`The series "${series.name}" has ${series.x.length} x and ${series.y.length} y values.`);
    }
  }
}

function drawablePoints({ x, y }: Series, axes: LinePlotOptions): [number, number][] {
  const fits = (value: number, { log }: PlotAxis): boolean => Number.isFinite(value) && (!log || value > 0);
  return Array.from(x, (_, i) => fits(x[i], axes.x) && fits(y[i], axes.y) ? [x[i], y[i]] : [NaN, NaN]);
}

function fittedRange({ range, log }: PlotAxis, values: number[]): Interval {
  if (range) return range;
  const extent = finiteExtent(values);
  if (log && extent[0] > extent[1]) return [1, 10];
  const [low, high] = drawableRange(extent);
  if (!log) return [low - PADDING * (high - low), high + PADDING * (high - low)];
  const factor = high ** PADDING / low ** PADDING;
  return [Math.max(low / factor, Number.MIN_VALUE), Math.min(high * factor, Number.MAX_VALUE)];
}

function curveMarks(Plot: PlotLibrary, { points, pen: { colour, symbol, style } }: Curve): Markish {
  const isGap = (i: number): boolean => Number.isNaN(points[i]?.[0] ?? NaN);
  // A point with no neighbour would be invisible in a line.
  const dots = points.filter((_, i) => !isGap(i) && (style.endsWith("points") || (isGap(i - 1) && isGap(i + 1))));
  const strokeDasharray = style === "dashed" ? DASHES : undefined;
  return [
    style === "points"
      ? null
      : Plot.line(points, { stroke: colour, strokeWidth: LINE_WIDTH, strokeDasharray, clip: true }),
    Plot.dot(dots, { fill: colour, symbol, r: dots.length > 60 ? 1.8 : 4, clip: true }),
  ];
}
