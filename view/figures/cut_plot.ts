import type { Snapshot } from "../../numerics/fem/snapshot.ts";
import { InputError } from "../../numerics/support/errors.ts";
import { sliceLine } from "../derived/slice.ts";
import { type PictureOptions, valueAxis } from "./field_picture.ts";
import { linePlotSvg } from "./line_plot.ts";
import { shortNumber } from "./ticks.ts";

/** About two for each pixel. */
const SAMPLES = 2001;

/** The two ends of a straight line. */
export type Cut = readonly [readonly number[], readonly number[]];

/** A field along it: NaN outside the mesh. A line along an axis is measured by that coordinate, and others by their length. */
export function cutValues(
  snapshot: Snapshot,
  field: string,
  [from, to]: Cut,
): { label: string; x: Float64Array; y: Float64Array } {
  const { distance, points, values } = sliceLine(snapshot, field, from, to, SAMPLES);
  const moving = from.flatMap((start, axis) => start === to[axis] ? [] : [axis]);
  if (moving.length === 0) throw new InputError("The two ends of the cut are the same point.");
  if (values.every(Number.isNaN)) throw new InputError(`The cut from (${from}) to (${to}) misses the mesh.`);
  if (moving.length > 1) return { label: `distance from (${from.join(", ")})`, x: distance, y: values };
  return { label: "xyz"[moving[0]], x: distance.map((_, k) => points[k * from.length + moving[0]]), y: values };
}

/** Its plot, as an SVG document. */
export function cutPlotSvg(snapshot: Snapshot, cut: Cut, options: PictureOptions): Promise<string> {
  const { label, x, y } = cutValues(snapshot, options.field, cut);
  const title = options.title ?? `${options.field} at t = ${shortNumber(snapshot.time)}`;
  return linePlotSvg({
    title,
    x: { label, range: options.window?.x },
    y: valueAxis(options, y),
    series: [{ name: "", x, y }],
  });
}
