import type { Markish, ScaleOptions } from "@observablehq/plot";
import type { Interval } from "../derived/geometry.ts";
import { type Box, FONT_FAMILY, FONT_SIZE, LABEL_SIZE, text, textWidth } from "./svg.ts";
import { linearTicks, logTicks, type Ticks } from "./ticks.ts";

/** The room that the horizontal axis takes below the frame. */
export const BOTTOM_MARGIN = 56;

/** Observable Plot, once loaded. */
export type PlotLibrary = typeof import("@observablehq/plot");

/** An axis with its ticks chosen. */
export interface Axis extends Ticks {
  /** The quantity's name. */
  readonly label: string;
  /** The values at its ends. */
  readonly range: Interval;
  /** Whether it is logarithmic. */
  readonly log: boolean;
}

/** A vertical axis of the given length. */
export function verticalAxis(label: string, range: Interval, length: number, log = false): Axis {
  return { label, range, log, ...(log ? logTicks : linearTicks)(range, Math.max(1, Math.min(6, length / 45))) };
}

/** A horizontal axis of the given length, with as many ticks as its labels leave room for. */
export function horizontalAxis(label: string, range: Interval, length: number, log = false): Axis {
  for (let count = 6;; count--) {
    const ticks = (log ? logTicks : linearTicks)(range, count);
    if (count === 1 || ticks.major.length * (widestLabel(ticks) + 14) <= length) return { label, range, log, ...ticks };
  }
}

/** The width of an axis's widest tick label. */
export function widestLabel({ labels }: Ticks): number {
  return Math.ceil(Math.max(...labels.map((label) => textWidth(label))));
}

/** The room that the vertical axis takes left of the frame. */
export function leftMargin(x: Axis, y: Axis): number {
  return Math.max(widestLabel(y) + 44, Math.ceil(widestLabel(x) / 2) + 4);
}

/** SVG for a frame with its axes, around marks that are placed in the axes' coordinates. */
export async function drawAxes(frame: Box, x: Axis, y: Axis, marks: (Plot: PlotLibrary) => Markish[]): Promise<string> {
  const [Plot, { DOMParser }] = await Promise.all([import("@observablehq/plot"), import("linkedom")]);
  const { left, top, width, height } = frame;
  const scale = ({ log, range }: Axis): ScaleOptions => ({ type: log ? "log" : "linear", domain: range, label: null });
  const plot = Plot.plot({
    document: new DOMParser().parseFromString("<html></html>", "text/html") as never,
    width: left + width,
    height: top + height,
    margin: 0,
    marginLeft: left,
    marginTop: top,
    x: scale(x),
    y: scale(y),
    marks: [
      ...marks(Plot),
      Plot.frame(),
      // Labels given as a tickFormat would be thinned out on a log axis.
      Plot.axisX(x.major, { tickSize: 6, text: x.labels }),
      Plot.axisY(y.major, { tickSize: 6, text: y.labels }),
      Plot.axisX(x.minor, { tickSize: 3, text: null }),
      Plot.axisY(y.minor, { tickSize: 3, text: null }),
    ],
  });
  plot.querySelector("style")!.remove();
  return `<g font-family="${FONT_FAMILY}" font-size="${FONT_SIZE}" text-anchor="middle">${plot.innerHTML}</g>` +
    text(x.label, left + width / 2, top + height + 40, { size: LABEL_SIZE, room: 2 * left + width - 16 }) +
    text(y.label, 17, top + height / 2, { size: LABEL_SIZE, upward: true, room: height + 2 * Math.min(top, 40) });
}
