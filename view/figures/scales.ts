import { InputError } from "../../numerics/support/errors.ts";
import { finiteExtent, type Interval } from "../derived/geometry.ts";
import { drawableRange } from "./ticks.ts";

/** "symmetric" is linear, with zero in its middle. */
export const SCALES = ["linear", "log", "symmetric"] as const;
export type Scale = typeof SCALES[number];

/** The extent of the values that a scale can show. */
export function extentOn(scale: Scale, values: Float64Array): Interval {
  return finiteExtent(scale === "log" ? values.filter((value) => value > 0) : values);
}

/** The range of a scale that covers such an extent of a field. */
export function rangeOn(scale: Scale, [low, high]: Interval, field: string): Interval {
  if (scale === "log" && low > high) {
    throw new InputError(`${field} is nowhere above zero, so it has no logarithmic scale. Choose another scale.`);
  }
  const reach = Math.max(-low, high);
  return drawableRange(scale === "symmetric" && low <= high ? [-reach, reach] : [low, high]);
}

/** How far up the scale a value is: 0 and 1 at the ends of its range, and NaN if it has no logarithm. */
export function shareOf({ range: [low, high], log }: { range: Interval; log?: boolean }, value: number): number {
  if (!log) return (value - low) / (high - low);
  return value > 0 ? (Math.log(value) - Math.log(low)) / (Math.log(high) - Math.log(low)) : NaN;
}
